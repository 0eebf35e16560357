include "subcircuit.mzn";

predicate fzn_circuit_reif(array [int] of var int: xs, var bool: b) =
  hcsp_tie(b, subcircuit(xs) /\ forall(i in index_set(xs))(xs[i] != i));
