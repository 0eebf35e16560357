include "all_different.mzn";

% Ties keep their order, so neighbours rise strictly by value and then by index.
predicate fzn_arg_sort_int(array [int] of var int: x, array [int] of var int: p) =
  all_different(p) /\ forall(index in p)(index in index_set(x)) /\
  forall(i in index_set(p) where i + 1 in index_set(p))(
    x[p[i]] + (p[i] > p[i + 1]) <= x[p[i + 1]]);
