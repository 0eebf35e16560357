% Replaces MiniZinc's own file. The body of `fzn_increasing_set` serves in every context.
