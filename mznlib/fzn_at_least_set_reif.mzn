% The count is named, since MiniZinc before 2.8.4 half-reifies the terms of a negated `sum >= n`.
predicate fzn_at_least_set_reif(int: n, array [int] of var set of int: xs, set of int: value,
                                var bool: b) =
  let {
    var 0..length(xs): matches = sum(item in xs)(item = value);
  } in hcsp_tie(b, matches >= n);
