include "lex_lesseq.mzn";

predicate fzn_lex2_reif(array [int, int] of var int: xs, var bool: b) =
  let { set of int: rows = index_set_1of2(xs); set of int: columns = index_set_2of2(xs) } in
  hcsp_tie(b, forall(i in rows where i + 1 in rows)(lex_lesseq(row(xs, i), row(xs, i + 1))) /\
              forall(j in columns where j + 1 in columns)(lex_lesseq(col(xs, j), col(xs, j + 1))));
