predicate fzn_regular_nfa_reif(array [int] of var int: xs, int: Q, set of int: S,
                               array [int, int] of set of int: d, int: q0, set of int: F,
                               var bool: b) =
  let {
    array [int] of var int: word = array1d(xs);
    array [1..Q, 1..Q] of set of int: letters =
      array2d(1..Q, 1..Q, [{s | s in S where q in d[p, s]} | p, q in 1..Q]);
    array [0..length(xs), 1..Q] of var bool: can_be_in;
  } in
    forall(q in 1..Q)(can_be_in[0, q] = (q = q0)) /\
    forall(i in index_set(word), q in 1..Q)(
      can_be_in[i, q] = exists(p in 1..Q where card(letters[p, q]) > 0)(
        can_be_in[i - 1, p] /\ word[i] in letters[p, q])) /\
    hcsp_tie(b, exists(q in F)(can_be_in[length(xs), q]));
