predicate fzn_sliding_sum_reif(int: low, int: up, int: window_size, array [int] of var int: xs,
                               var bool: b) =
  hcsp_tie(b, forall(i in 1..length(xs) - window_size + 1)(
    sum(j in i..i + window_size - 1)(array1d(xs)[j]) in low..up));
