include "fzn_disjunctive_strict.mzn";

predicate hcsp_cumulative(array [int] of var int: s, array [int] of var int: d,
                          array [int] of var int: r, var int: b);

% Two tasks that cannot run together also get a Boolean for their order.
predicate fzn_cumulative(array [int] of var int: start, array [int] of var int: duration,
                         array [int] of var int: resource, var int: capacity) =
  let {
    array [int] of int: busy =
      [i | i in index_set(start) where lb(duration[i]) > 0 /\ lb(resource[i]) > 0];
  } in
    hcsp_cumulative(start, duration, resource, capacity) /\
    if has_bounds(capacity) /\ length(busy) <= hcsp_max_ordered_tasks then
      forall(i, j in busy where i < j /\ lb(resource[i]) + lb(resource[j]) > ub(capacity))(
        hcsp_ordered(start[i], duration[i], start[j], duration[j]))
    endif;
