% What `hcsp explain` adds to a model. It turns each constraint C into `hcsp_switch(...) -> C`, so
% that the compiler can draw no conclusion from it.
include "fzn_all_different_int.mzn";
include "fzn_circuit.mzn";
include "fzn_cumulative.mzn";
include "fzn_regular.mzn";
include "fzn_subcircuit.mzn";
include "fzn_table_int.mzn";

% Says what a variable stands for. These calls are taken out before the FlatZinc is solved.
predicate hcsp_note(var int: x, string: fields);
predicate hcsp_note(var bool: x, string: fields);
predicate hcsp_note_set(var set of int: x, string: fields);

function var bool: hcsp_switch(array [int] of string: fields) :: promise_total :: no_cse =
  let { var bool: on; constraint hcsp_note(on, join("\t", fields)) } in on;

% MiniZinc before 2.8.4 can call an `_imp` predicate where the opposite implication is needed. So a
% model is compiled again without them, unless a switch implies each of their conditions and no
% condition is used as a number.
predicate hcsp_condition(var bool: b) = hcsp_note(b, "condition");

% A global under a condition always holds, on copies that equal its arguments if the condition does.
predicate hcsp_tied(array [int] of var int: x, array [int] of var int: y, var bool: b) =
  hcsp_condition(b) /\ forall(i in index_set(x))(b -> x[i] = y[i]);

predicate fzn_all_different_int_imp(array [int] of var int: xs, var bool: b) =
  if length(xs) > 0 /\ forall(v in xs)(has_bounds(v)) then
    let {
      int: last = max(ub_array(xs), lb_array(xs) + length(xs) - 1);
      array [index_set(xs)] of var lb_array(xs)..last: y;
    } in fzn_all_different_int(y) :: domain /\ hcsp_tied(xs, y, b)
  else
    b <-> forall(i, j in index_set(xs) where i < j)(xs[i] != xs[j])
  endif;

predicate fzn_circuit_imp(array [int] of var int: xs, var bool: b) =
  if length(xs) = 1 then
    not b
  else
    let { array [index_set(xs)] of var index_set(xs): y } in fzn_circuit(y) /\ hcsp_tied(xs, y, b)
  endif;

predicate fzn_subcircuit_imp(array [int] of var int: xs, var bool: b) =
  let { array [index_set(xs)] of var index_set(xs): y } in fzn_subcircuit(y) /\ hcsp_tied(xs, y, b);

% With the condition false, the capacity is enough for all the tasks at once.
predicate fzn_cumulative_imp(array [int] of var int: start, array [int] of var int: duration,
                             array [int] of var int: resource, var int: capacity, var bool: b) =
  let { var 0..max(ub(capacity), sum(demand in resource)(ub(demand))): limit } in
    hcsp_cumulative(start, duration, resource, limit) /\ hcsp_condition(b) /\
    (b -> limit = capacity);

% The automaton gets a state 0 that it never leaves, so that every word has a run.
predicate fzn_regular_imp(array [int] of var int: xs, int: Q, int: S, array [int, int] of int: d,
                          int: q0, set of int: F, var bool: b) =
  let {
    array [index_set(xs)] of var 1..S: y;
    array [0..length(xs)] of var 1..Q + 1: states;
    array [int] of int: moves = [1 | letter in 1..S] ++ [target + 1 | target in d];
  } in
    states[0] = q0 + 1 /\ hcsp_regular(y, array1d(states), S, moves) /\
    hcsp_tied(xs, y, b) /\ (b -> states[length(xs)] - 1 in F);

predicate fzn_table_int_imp(array [int] of var int: xs, array [int, int] of int: tuples,
                            var bool: b) =
  if card(index_set_1of2(tuples)) = 0 then
    not b
  elseif length(xs) = 0 then
    b
  else
    let { array [index_set(xs)] of var min(tuples)..max(tuples): y } in
      hcsp_table(y, array1d(tuples)) /\ hcsp_tied(xs, y, b)
  endif;
