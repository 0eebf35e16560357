include "fzn_value_precede_int.mzn";

predicate fzn_seq_precede_chain_int(array [int] of var int: X) =
  let {
    int: last = max([0] ++ [if has_bounds(x) then min(ub(x), length(X)) else length(X) endif | x in X]);
  } in
    forall(x in X)(x <= last) /\ forall(value in 2..last)(hcsp_value_precede(value - 1, value, X));
