predicate fzn_symmetric_all_different_reif(array [int] of var int: x, var bool: b) =
  b <-> forall(item in x)(item in index_set(x)) /\
        forall(i, j in index_set(x) where i < j)(x[i] = j <-> x[j] = i);
