% Replaces MiniZinc's own file. The body of `fzn_nvalue` serves in every context.
