include "hcsp_precedence.mzn";

predicate fzn_value_precede_set_reif(int: s, int: t, array [int] of var set of int: x,
                                     var bool: b) =
  b <-> hcsp_is_preceded([(s in item) > (t in item) | item in x],
                         [(t in item) > (s in item) | item in x]);
