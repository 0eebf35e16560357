% Replaces MiniZinc's own file. The body of `fzn_cumulative_opt` serves in every context.
