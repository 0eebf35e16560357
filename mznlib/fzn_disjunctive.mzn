include "fzn_disjunctive_strict.mzn";

% A task of no duration may lie anywhere.
predicate fzn_disjunctive(array [int] of var int: s, array [int] of var int: d) =
  let {
    set of int: Lasting = {i | i in index_set(s) where lb(d[i]) > 0};
    set of int: Brief = {i | i in index_set(s) where lb(d[i]) <= 0 /\ ub(d[i]) > 0};
  } in
    forall(i in index_set(d))(d[i] >= 0) /\
    fzn_disjunctive_strict([s[i] | i in Lasting], [d[i] | i in Lasting]) /\
    if length(s) <= hcsp_max_ordered_tasks then
      forall(i in Brief, j in Lasting union Brief where j in Lasting \/ i < j)(
        d[i] = 0 \/ d[j] = 0 \/ s[i] + d[i] <= s[j] \/ s[j] + d[j] <= s[i])
    else
      if card(Brief) > 0 then hcsp_cumulative(s, d, [1 | i in index_set(s)], 1) endif
    endif;
