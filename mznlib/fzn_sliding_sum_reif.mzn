predicate fzn_sliding_sum_reif(int: low, int: up, int: seq, array [int] of var int: vs,
                               var bool: b) =
  b <-> forall(i in 1..length(vs) - seq + 1)(sum(j in i..i + seq - 1)(array1d(vs)[j]) in low..up);
