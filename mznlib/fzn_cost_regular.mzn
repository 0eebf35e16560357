include "fzn_table_int.mzn";

predicate fzn_cost_regular(array [int] of var int: xs, int: Q, int: S, array [int, int] of int: d,
                           int: q0, set of int: F, array [int, int] of int: cost,
                           var int: total_cost) =
  let {
    array [int] of var int: word = array1d(xs);
    array [int] of int: moves =
      [[q, s, d[q, s], cost[q, s]][k] | q in 1..Q, s in 1..S where d[q, s] > 0, k in 1..4];
    array [0..length(xs)] of var 1..Q: states;
    array [1..length(xs)] of var min(cost)..max(cost): costs;
  } in
    states[0] = q0 /\ states[length(xs)] in F /\ total_cost = sum(costs) /\
    forall(i in index_set(word))(hcsp_table([states[i - 1], word[i], states[i], costs[i]], moves));
