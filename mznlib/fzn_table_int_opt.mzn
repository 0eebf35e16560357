% An absent variable or cell matches anything.
predicate fzn_table_int_opt(array [int] of var opt int: x, array [int, int] of opt int: t) =
  exists(i in index_set_1of2(t))(
    forall(j in index_set(x) where occurs(t[i, j]))(absent(x[j]) \/ deopt(x[j]) = deopt(t[i, j])));
