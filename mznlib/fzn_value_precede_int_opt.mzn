include "value_precede.mzn";

predicate fzn_value_precede_int_opt(int: s, int: t, array [int] of var opt int: x) =
  value_precede(s, t, [item default (max(s, t) + 1) | item in x]);
