include "value_precede.mzn";

predicate fzn_value_precede_int_opt(int: before, int: after, array [int] of var opt int: xs) =
  value_precede(before, after, [item default (max(before, after) + 1) | item in xs]);
