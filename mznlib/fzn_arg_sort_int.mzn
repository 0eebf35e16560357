include "all_different.mzn";

% Ties keep their order, so neighbours rise strictly by value and then by index.
predicate fzn_arg_sort_int(array [int] of var int: xs, array [int] of var int: permutation) =
  all_different(permutation) /\ forall(index in permutation)(index in index_set(xs)) /\
  forall(i in index_set(permutation) where i + 1 in index_set(permutation))(
    xs[permutation[i]] + (permutation[i] > permutation[i + 1]) <= xs[permutation[i + 1]]);
