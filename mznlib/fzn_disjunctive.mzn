include "fzn_disjunctive_strict.mzn";

% A task of no duration may lie anywhere.
predicate fzn_disjunctive(array [int] of var int: start, array [int] of var int: duration) =
  let {
    set of int: Lasting = {i | i in index_set(start) where lb(duration[i]) > 0};
    set of int: Brief =
      {i | i in index_set(start) where lb(duration[i]) <= 0 /\ ub(duration[i]) > 0};
  } in
    forall(i in index_set(duration))(duration[i] >= 0) /\
    fzn_disjunctive_strict([start[i] | i in Lasting], [duration[i] | i in Lasting]) /\
    if length(start) <= hcsp_max_ordered_tasks then
      forall(i in Brief, j in Lasting union Brief where j in Lasting \/ i < j)(
        duration[i] = 0 \/ duration[j] = 0 \/
        start[i] + duration[i] <= start[j] \/ start[j] + duration[j] <= start[i])
    else
      if card(Brief) > 0 then hcsp_cumulative(start, duration, [1 | i in index_set(start)], 1) endif
    endif;
