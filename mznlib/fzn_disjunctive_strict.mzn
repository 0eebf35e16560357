include "fzn_cumulative.mzn";

predicate hcsp_disjunctive(array [int] of var int: s, array [int] of var int: d);

% r -> a * x <= k. With no `hcsp_lin_le` declared, MiniZinc never chooses it by itself.
predicate hcsp_lin_le_imp(array [int] of int: a, array [int] of var int: x, int: k, var bool: r);

% Up to this many tasks, each pair has a Boolean for its order, to branch and learn on.
int: hcsp_max_ordered_tasks = 200;

predicate hcsp_ordered(var int: s, var int: d, var int: t, var int: e) =
  let {
    var bool: is_first :: var_is_introduced;
  } in
    hcsp_lin_le_imp([1, 1, -1], [s, d, t], 0, is_first) /\
    hcsp_lin_le_imp([1, 1, -1], [t, e, s], 0, not is_first);

predicate fzn_disjunctive_strict(array [int] of var int: start, array [int] of var int: duration) =
  hcsp_disjunctive(start, duration) /\
  if length(start) <= hcsp_max_ordered_tasks then
    forall(i, j in index_set(start) where i < j)(
      hcsp_ordered(start[i], duration[i], start[j], duration[j]))
  else
    hcsp_cumulative(start, duration, [1 | i in index_set(start)], 1)
  endif;
