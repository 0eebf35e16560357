% Replaces MiniZinc's own file. The body of `fzn_arg_sort_int` serves in every context.
