include "value_precede_chain.mzn";

predicate fzn_value_precede_chain_int_opt(array [int] of int: order,
                                          array [int] of var opt int: xs) =
  value_precede_chain(order, [item default (max([0] ++ order) + 1) | item in xs]);
