% Replaces MiniZinc's own file. The body of `fzn_span` serves in every context.
