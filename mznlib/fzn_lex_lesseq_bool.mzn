include "fzn_lex_lesseq_int.mzn";

predicate fzn_lex_lesseq_bool(array [int] of var bool: x, array [int] of var bool: y) =
  hcsp_lex_lesseq([bool2int(p) | p in x], [bool2int(p) | p in y]);
