include "sort_fn.mzn";

predicate fzn_sort_reif(array [int] of var int: xs, array [int] of var int: ys, var bool: b) =
  if length(xs) = 0 then b else hcsp_tie(b, array1d(sort(xs)) = array1d(ys)) endif;
