% The load is greatest where some task starts.
predicate fzn_cumulative_reif(array [int] of var int: s, array [int] of var int: d,
                              array [int] of var int: r, var int: b, var bool: holds) =
  holds <-> forall(j in index_set(s))(
    b >= sum(i in index_set(s))(r[i] * (s[i] <= s[j] /\ s[j] < s[i] + d[i])));
