% MiniZinc 2.10's own is false for an empty array.
predicate fzn_increasing_set(array [int] of var set of int: xs) =
  forall(i in index_set(xs) where i + 1 in index_set(xs))(xs[i] <= xs[i + 1]);
