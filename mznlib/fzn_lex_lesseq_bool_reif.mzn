include "hcsp_lex.mzn";

predicate fzn_lex_lesseq_bool_reif(
    array [int] of var bool: xs, array [int] of var bool: ys, var bool: c) =
  hcsp_lex_reif([bool2int(p) | p in xs], [bool2int(p) | p in ys], true, c);
