include "sort_fn.mzn";

predicate fzn_sort_reif(array [int] of var int: x, array [int] of var int: y, var bool: b) =
  if length(x) = 0 then b else b <-> sort(x) = array1d(y) endif;
