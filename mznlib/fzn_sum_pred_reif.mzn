% Replaces MiniZinc's own file. The body of `fzn_sum_pred` serves in every context.
