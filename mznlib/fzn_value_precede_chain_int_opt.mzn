include "value_precede_chain.mzn";

predicate fzn_value_precede_chain_int_opt(array [int] of int: T, array [int] of var opt int: X) =
  value_precede_chain(T, [item default (max([0] ++ T) + 1) | item in X]);
