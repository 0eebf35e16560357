include "fzn_regular.mzn";

% The automaton is made total: state Q + 1 rejects, and symbol S + 1 stands for all strangers.
predicate fzn_regular_reif(array [int] of var int: xs, int: Q, int: S, array [int, int] of int: d,
                           int: q0, set of int: F, var bool: b) =
  let {
    array [0..length(xs)] of var 1..Q + 1: states;
  } in
    states[0] = q0 /\ hcsp_tie(b, states[length(xs)] in F) /\
    hcsp_regular([if letter in 1..S then letter else S + 1 endif | letter in xs],
                 array1d(states), S + 1,
                 [if q > Q \/ s > S then Q + 1 elseif d[q, s] = 0 then Q + 1 else d[q, s] endif
                  | q in 1..Q + 1, s in 1..S + 1]);
