% MiniZinc 2.10's own needs arrays that start at 1.
predicate fzn_arg_val_int_opt(array [int] of var opt int: xs, var opt int: value, var int: idx) =
  idx in index_set(xs) /\
  forall(i in index_set(xs))(if xs[i] = value then idx <= i else idx != i endif);
