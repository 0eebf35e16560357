% Replaces MiniZinc's own file. The body of `fzn_increasing_bool` serves in every context.
