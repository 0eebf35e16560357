include "fzn_lex_less_int.mzn";

predicate fzn_lex_less_bool(array [int] of var bool: x, array [int] of var bool: y) =
  hcsp_lex_less([bool2int(p) | p in x], [bool2int(p) | p in y]);
