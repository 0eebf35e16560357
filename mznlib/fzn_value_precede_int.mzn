predicate hcsp_value_precede(int: s, int: t, array [int] of var int: x);

predicate fzn_value_precede_int(int: before, int: after, array [int] of var int: xs) =
  hcsp_value_precede(before, after, xs);
