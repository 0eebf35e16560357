% Replaces MiniZinc's own file. The body of `fzn_seq_precede_chain_set` serves in every context.
