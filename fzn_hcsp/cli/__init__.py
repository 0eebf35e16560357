"""The commands.

Start at `solve` for `fzn-hcsp`, and at `tools` for `hcsp`.
"""
