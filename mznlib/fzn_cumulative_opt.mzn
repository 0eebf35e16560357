include "fzn_cumulative.mzn";
include "fzn_cumulative_reif.mzn";

% An absent task demands nothing. In MiniZinc 2.10, `deopt(<>)` is undefined.
predicate fzn_cumulative_opt(array [int] of var opt int: start, array [int] of var int: duration,
                             array [int] of var int: resource, var int: capacity) =
  fzn_cumulative([if is_fixed(item) then item default 0 else deopt(item) endif | item in start],
                 array1d(duration),
                 [occurs(start[i]) * resource[i] | i in index_set(start)], capacity);
