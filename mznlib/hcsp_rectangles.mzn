include "fzn_cumulative.mzn";

% Implied where no rectangles overlap: those that cross one vertical line fit under the highest edge.
predicate hcsp_columns_fit(array [int] of var int: x, array [int] of var int: y,
                           array [int] of var int: dx, array [int] of var int: dy) =
  if length(x) > 2 /\
     forall(i in index_set(x))(
       has_bounds(x[i]) /\ has_bounds(y[i]) /\ has_bounds(dx[i]) /\ has_bounds(dy[i])) then
    if lb_array(dx) >= 0 /\ lb_array(dy) >= 0 then
      hcsp_cumulative(x, dx, dy, max(i in index_set(y))(y[i] + dy[i]) - lb_array(y))
    endif
  endif;

predicate hcsp_are_apart(var int: x, var int: dx, var int: u, var int: du) =
  x + dx <= u \/ u + du <= x;
