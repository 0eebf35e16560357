include "hcsp_graphs.mzn";

predicate fzn_wst_reif(
    int: N, int: E, array [int] of int: from, array [int] of int: to, array [int] of int: w,
    array [int] of var bool: es, var int: weight_bound, var bool: b) =
  hcsp_tie(b, hcsp_is_tree(from, to, 1, [true | n in 1..N], es) /\
        weight_bound = sum(e in 1..E)(w[e] * es[e]));
