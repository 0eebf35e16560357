% Replaces MiniZinc's own file. The body of `fzn_increasing_int` serves in every context.
