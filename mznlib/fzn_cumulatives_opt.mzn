include "fzn_cumulatives.mzn";

% MiniZinc 2.10's own needs arrays that start at 1. An absent task takes no time.
predicate fzn_cumulatives_opt(
    array [int] of var opt int: start, array [int] of var int: duration,
    array [int] of var int: resource, array [int] of var int: machine,
    array [int] of var int: bound, bool: is_upper_bound, int: min_machine) =
  fzn_cumulatives([item default 0 | item in start],
                  [occurs(start[i]) * duration[i] | i in index_set(start)],
                  array1d(resource), array1d(machine), bound, is_upper_bound, min_machine);
