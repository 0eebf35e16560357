% Reading x[i] in states[i] leads to states[i + 1]. `d` has a row of S entries for each state.
predicate hcsp_regular(array [int] of var int: x, array [int] of var int: states, int: S,
                       array [int] of int: d);

predicate fzn_regular(array [int] of var int: xs, int: Q, int: S, array [int, int] of int: d,
                      int: q0, set of int: F) =
  let {
    array [0..length(xs)] of var 1..Q: states;
  } in
    states[0] = q0 /\ states[length(xs)] in F /\
    hcsp_regular(xs, array1d(states), S, array1d(d));
