include "hcsp_precedence.mzn";

predicate fzn_seq_precede_chain_set(array [int] of var set of int: xs) =
  forall(value in array_union([ub(item) | item in xs]) where value > 1)(
    hcsp_is_preceded([value - 1 in item | item in xs], [value in item | item in xs]));
