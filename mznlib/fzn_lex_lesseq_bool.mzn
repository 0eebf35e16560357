include "fzn_lex_lesseq_int.mzn";

predicate fzn_lex_lesseq_bool(array [int] of var bool: xs, array [int] of var bool: ys) =
  hcsp_lex_lesseq([bool2int(p) | p in xs], [bool2int(p) | p in ys]);
