% Windows are differences of prefix sums.
predicate fzn_sliding_sum(int: low, int: up, int: seq, array [int] of var int: vs) =
  let {
    array [int] of var int: x = array1d(vs);
    array [0..length(x)] of var int: total;
  } in
    total[0] = 0 /\ forall(i in index_set(x))(total[i] = total[i - 1] + x[i]) /\
    forall(i in seq..length(x))(
      total[i] - total[i - seq] >= low /\ total[i] - total[i - seq] <= up);
