% An absent variable or cell matches anything.
predicate fzn_table_int_opt(array [int] of var opt int: xs, array [int, int] of opt int: tuples) =
  exists(i in index_set_1of2(tuples))(
    forall(j in index_set(xs) where occurs(tuples[i, j]))(
      absent(xs[j]) \/ deopt(xs[j]) = deopt(tuples[i, j])));
