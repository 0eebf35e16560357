% MiniZinc 2.10's own is false for an empty array, and 2.6.4 calls this one by name.
predicate fzn_strictly_increasing_int_reif(array [int] of var int: xs, var bool: b) =
  hcsp_tie(b, forall(i in index_set(xs) where i + 1 in index_set(xs))(xs[i] < xs[i + 1]));
