% The count is named, since MiniZinc before 2.8.4 half-reifies the terms of a negated `sum >= n`.
predicate fzn_at_least_set_reif(int: n, array [int] of var set of int: x, set of int: v,
                                var bool: b) =
  let {
    var 0..length(x): matches = sum(item in x)(item = v);
  } in b <-> matches >= n;
