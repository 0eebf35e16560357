predicate fzn_seq_precede_chain_int_reif(array [int] of var int: xs, var bool: b) =
  let {
    array [int] of var int: x = array1d(xs);
    array [0..length(x)] of var 0..length(x): highest;
  } in
    highest[0] = 0 /\
    forall(i in index_set(x))(highest[i] = max(highest[i - 1], min(x[i], i))) /\
    hcsp_tie(b, forall(i in index_set(x))(x[i] <= highest[i - 1] + 1));
