predicate fzn_symmetric_all_different_reif(array [int] of var int: xs, var bool: b) =
  hcsp_tie(b, forall(item in xs)(item in index_set(xs)) /\
        forall(i, j in index_set(xs) where i < j)(xs[i] = j <-> xs[j] = i));
