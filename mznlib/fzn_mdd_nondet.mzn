include "hcsp_diagrams.mzn";

predicate fzn_mdd_nondet(
    array [int] of var int: xs, int: N, array [int] of int: level, int: E,
    array [int] of int: from, array [int] of set of int: label, array [int] of int: to) =
  hcsp_follow_diagram(xs, level, from, label, [0 | e in 1..E], to) = 0;
