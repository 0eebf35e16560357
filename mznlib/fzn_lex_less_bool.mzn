include "fzn_lex_less_int.mzn";

predicate fzn_lex_less_bool(array [int] of var bool: xs, array [int] of var bool: ys) =
  hcsp_lex_less([bool2int(p) | p in xs], [bool2int(p) | p in ys]);
