include "hcsp_graphs.mzn";

predicate fzn_dconnected_reif(
    array [int] of int: from, array [int] of int: to,
    array [int] of var bool: ns, array [int] of var bool: es, var bool: b) =
  hcsp_tie(b, exists(root in index_set(ns))(hcsp_is_dreachable(from, to, root, ns, es)));
