include "hcsp_diagrams.mzn";

predicate fzn_mdd_reif(
    array [int] of var int: xs, int: N, array [int] of int: level, int: E,
    array [int] of int: from, array [int] of set of int: label, array [int] of int: to,
    var bool: b) =
  let {
    array [int] of var bool: is_taken = hcsp_edges_taken(xs, level, from, label, to);
  } in hcsp_tie(b, exists(e in 1..E where to[e] = 0)(is_taken[e]));
