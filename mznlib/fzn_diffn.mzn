include "hcsp_rectangles.mzn";

predicate fzn_diffn(array [int] of var int: x, array [int] of var int: y,
                    array [int] of var int: dx, array [int] of var int: dy) =
  hcsp_columns_fit(x, y, dx, dy) /\ hcsp_columns_fit(y, x, dy, dx) /\
  forall(i, j in index_set(x) where i < j)(
    hcsp_are_apart(x[i], dx[i], x[j], dx[j]) \/ hcsp_are_apart(y[i], dy[i], y[j], dy[j]));
