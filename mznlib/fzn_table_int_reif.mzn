predicate fzn_table_int_reif(array [int] of var int: xs, array [int, int] of int: tuples,
                             var bool: b) =
  hcsp_tie(b, exists(i in index_set_1of2(tuples))(
    forall(j in index_set(xs))(xs[j] = tuples[i, j])));
