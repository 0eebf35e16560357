include "subcircuit.mzn";

predicate fzn_circuit_reif(array [int] of var int: x, var bool: b) =
  b <-> subcircuit(x) /\ forall(i in index_set(x))(x[i] != i);
