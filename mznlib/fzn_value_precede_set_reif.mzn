include "hcsp_precedence.mzn";

predicate fzn_value_precede_set_reif(int: before, int: after, array [int] of var set of int: xs,
                                     var bool: b) =
  hcsp_tie(b, hcsp_is_preceded([(before in item) > (after in item) | item in xs],
                         [(after in item) > (before in item) | item in xs]));
