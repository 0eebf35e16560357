include "fzn_table_int.mzn";

predicate fzn_cost_regular(array [int] of var int: x, int: Q, int: S, array [int, int] of int: d,
                           int: q0, set of int: F, array [int, int] of int: c, var int: C) =
  let {
    array [int] of var int: word = array1d(x);
    array [int] of int: moves =
      [[q, s, d[q, s], c[q, s]][k] | q in 1..Q, s in 1..S where d[q, s] > 0, k in 1..4];
    array [0..length(x)] of var 1..Q: states;
    array [1..length(x)] of var min(c)..max(c): costs;
  } in
    states[0] = q0 /\ states[length(x)] in F /\ C = sum(costs) /\
    forall(i in index_set(word))(hcsp_table([states[i - 1], word[i], states[i], costs[i]], moves));
