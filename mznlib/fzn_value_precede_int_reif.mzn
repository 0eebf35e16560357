include "hcsp_precedence.mzn";

predicate fzn_value_precede_int_reif(int: s, int: t, array [int] of var int: x, var bool: b) =
  b <-> hcsp_is_preceded([item = s | item in x], [item = t | item in x]);
