include "fzn_table_int.mzn";

predicate fzn_regular_nfa(array [int] of var int: xs, int: Q, set of int: S,
                          array [int, int] of set of int: d, int: q0, set of int: F) =
  let {
    array [int] of var int: word = array1d(xs);
    array [int] of int: moves = [[p, s, q][k] | p in 1..Q, s in S, q in d[p, s], k in 1..3];
    array [0..length(xs)] of var 1..Q: states;
  } in
    states[0] = q0 /\ states[length(xs)] in F /\
    forall(i in index_set(word))(hcsp_table([states[i - 1], word[i], states[i]], moves));
