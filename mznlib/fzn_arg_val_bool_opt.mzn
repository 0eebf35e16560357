include "fzn_arg_val_int.mzn";

% MiniZinc 2.10's own needs arrays that start at 1.
predicate fzn_arg_val_bool_opt(array [int] of var opt bool: xs, var opt bool: value, var int: idx) =
  fzn_arg_val_int([i: bool2int(xs[i]) default 2 | i in index_set(xs)], bool2int(value) default 2,
                  idx);
