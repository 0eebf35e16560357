"""Private. What `import fzn_hcsp` offers; use it through that name."""
