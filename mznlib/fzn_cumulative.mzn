include "fzn_disjunctive_strict.mzn";

predicate hcsp_cumulative(array [int] of var int: s, array [int] of var int: d,
                          array [int] of var int: r, var int: b);

% Two tasks that cannot run together also get a Boolean for their order.
predicate fzn_cumulative(array [int] of var int: s, array [int] of var int: d,
                         array [int] of var int: r, var int: b) =
  let {
    array [int] of int: busy = [i | i in index_set(s) where lb(d[i]) > 0 /\ lb(r[i]) > 0];
  } in
    hcsp_cumulative(s, d, r, b) /\
    if has_bounds(b) /\ length(busy) <= hcsp_max_ordered_tasks then
      forall(i, j in busy where i < j /\ lb(r[i]) + lb(r[j]) > ub(b))(
        hcsp_ordered(s[i], d[i], s[j], d[j]))
    endif;
