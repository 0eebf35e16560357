include "hcsp_graphs.mzn";

predicate fzn_dag_reif(
    array [int] of int: from, array [int] of int: to,
    array [int] of var bool: ns, array [int] of var bool: es, var bool: b) =
  hcsp_tie(b, forall(e in index_set(es))(es[e] -> ns[to[e]]) /\
        forall(is_too_deep in hcsp_walk_ends(from, to, es, ns, length(ns), false))(
          not is_too_deep));
