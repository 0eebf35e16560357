% What a model that was written for Chuffed expects of this file. `priority_search` is always
% declared. docs/reference/annotations.md says what the solver makes of each of the others.

annotation random_order;
annotation smallest_largest;
annotation largest_smallest;
annotation assume(array [int] of var bool: b);

% Chuffed's is the width of the bounds of `x` at each point of the search.
predicate range_size_fzn(var int: x, var int: rs);
function var int: range_size(var int: x) :: promise_total =
  let { var 0..1: width; constraint range_size_fzn(x, width) } in width;
