predicate hcsp_cumulative(array [int] of var int: s, array [int] of var int: d,
                          array [int] of var int: r, var int: b);

% Over a short horizon, a sum for each moment gives conflict analysis more to work with.
predicate fzn_cumulative(array [int] of var int: s, array [int] of var int: d,
                         array [int] of var int: r, var int: b) =
  let {
    set of int: Busy = {i | i in index_set(s) where ub(d[i]) > 0 /\ ub(r[i]) > 0};
    bool: is_bounded = card(Busy) > 0 /\ forall(i in Busy)(has_bounds(s[i]) /\ has_bounds(d[i]));
    int: first = if is_bounded then min(i in Busy)(lb(s[i])) else 0 endif;
    int: last = if is_bounded then max(i in Busy)(ub(s[i]) + ub(d[i])) else 0 endif;
  } in
    if is_bounded /\ last - first <= 5000 then
      forall(now in first..last)(
        let {
          array [int] of var int: drawn = [(s[i] <= now /\ now < s[i] + d[i]) * r[i] | i in Busy];
        } in b >= sum(drawn))
    else
      hcsp_cumulative(s, d, r, b)
    endif;
