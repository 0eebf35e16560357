include "value_precede.mzn";

predicate fzn_value_precede_chain_int_reif(array [int] of int: order, array [int] of var int: xs,
                                           var bool: b) =
  hcsp_tie(b, forall(i in index_set(order) where i + 1 in index_set(order))(
    value_precede(order[i], order[i + 1], xs)));
