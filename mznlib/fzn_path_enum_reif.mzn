include "hcsp_graphs.mzn";

predicate fzn_path_reif(
    array [int] of int: from, array [int] of int: to, var int: source, var int: sink,
    array [int] of var bool: ns, array [int] of var bool: es, var bool: b) =
  hcsp_tie(b, hcsp_is_tree(from, to, source, ns, es) /\
              hcsp_is_line(from, to, source, sink, ns, es));
