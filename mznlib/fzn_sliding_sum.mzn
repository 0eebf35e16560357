% Windows are differences of prefix sums.
predicate fzn_sliding_sum(int: low, int: up, int: window_size, array [int] of var int: xs) =
  let {
    array [int] of var int: x = array1d(xs);
    array [0..length(x)] of var int: total;
  } in
    total[0] = 0 /\ forall(i in index_set(x))(total[i] = total[i - 1] + x[i]) /\
    forall(i in window_size..length(x))(
      total[i] - total[i - window_size] >= low /\ total[i] - total[i - window_size] <= up);
