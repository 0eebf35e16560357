include "fzn_cost_regular.mzn";
include "regular.mzn";

% The cost is that of a run that never fails; it matters only if the true run does not either.
predicate fzn_cost_regular_reif(array [int] of var int: xs, int: Q, int: S,
                                array [int, int] of int: d, int: q0, set of int: F,
                                array [int, int] of int: cost, var int: total_cost, var bool: b) =
  let {
    var length(xs) * min(cost)..length(xs) * max(cost): paid;
  } in
    fzn_cost_regular([max(1, min(S, letter)) | letter in xs], Q, S,
                     array2d(1..Q, 1..S, [max(1, q) | q in d]), q0, 1..Q, cost, paid) /\
    hcsp_tie(b, regular(xs, Q, S, d, q0, F) /\ total_cost = paid);
