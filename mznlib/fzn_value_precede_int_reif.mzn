include "hcsp_precedence.mzn";

predicate fzn_value_precede_int_reif(int: before, int: after, array [int] of var int: xs,
                                     var bool: b) =
  hcsp_tie(b, hcsp_is_preceded([item = before | item in xs], [item = after | item in xs]));
