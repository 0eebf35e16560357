% The load is greatest where some task starts.
predicate fzn_cumulative_reif(array [int] of var int: start, array [int] of var int: duration,
                              array [int] of var int: resource, var int: capacity, var bool: b) =
  hcsp_tie(b, forall(j in index_set(start))(
    capacity >= sum(i in index_set(start))(
      resource[i] * (start[i] <= start[j] /\ start[j] < start[i] + duration[i]))));
