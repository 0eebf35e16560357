% Replaces MiniZinc's own file. The body of `fzn_strictly_increasing_set` serves in every context.
