include "hcsp_precedence.mzn";

predicate fzn_seq_precede_chain_set(array [int] of var set of int: X) =
  forall(value in array_union([ub(item) | item in X]) where value > 1)(
    hcsp_is_preceded([value - 1 in item | item in X], [value in item | item in X]));
