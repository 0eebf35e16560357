% What `hcsp explain` adds to a model. It turns each constraint C into `hcsp_switch(...) -> C`, so
% that the compiler can draw no conclusion from it.
include "fzn_all_different_int.mzn";
include "fzn_alldifferent_except.mzn";
include "fzn_circuit.mzn";
include "fzn_cumulative.mzn";
include "fzn_disjunctive.mzn";
include "fzn_inverse.mzn";
include "fzn_regular.mzn";
include "fzn_subcircuit.mzn";
include "fzn_table_int.mzn";

% Says what a variable stands for. These calls are taken out before the FlatZinc is solved.
predicate hcsp_note(var int: x, string: fields);
predicate hcsp_note(var bool: x, string: fields);
predicate hcsp_note_set(var set of int: x, string: fields);

function var bool: hcsp_switch(array [int] of string: fields) :: promise_total :: no_cse =
  let { var bool: on; constraint hcsp_note(on, join("\t", fields)) } in on;

test hcsp_among(string: key, array [int] of string: keys) = exists(other in keys)(other = key);

% The definition of a whole array.
predicate hcsp_same(array [int] of var $T: x, array [int] of var $T: y) =
  assert(length(x) = length(y), "the sizes differ", forall(i in index_set(x))(x[i] = y[i]));

% The index set, if the index can leave it.
function string: hcsp_outside(var int: index, set of int: indices) =
  if has_bounds(index) /\ not (dom(index) subset indices) then show(indices) else "" endif;
function string: hcsp_outside(var opt int: index, set of int: indices) = "";
function string: hcsp_outside(var set of int: index, set of int: indices) = "";

% MiniZinc before 2.8.4 can call an `_imp` predicate where the opposite implication is needed. There
% a model is compiled again without them, unless a switch implies each of their conditions and no
% half-reified condition is used as a number.
predicate hcsp_condition(var bool: b) = hcsp_note(b, "condition");

% A global under a condition always holds, on copies that equal its arguments if the condition does.
predicate hcsp_tied(array [int] of var int: x, array [int] of var int: y, var bool: b) =
  hcsp_condition(b) /\ forall(i in index_set(x))(b -> x[i] = y[i]);

% The values of the variables, and enough more for them all to differ.
function set of int: hcsp_roomy(array [int] of var int: xs) =
  if length(xs) > 0 /\ forall(v in xs)(has_bounds(v)) then
    lb_array(xs)..max(ub_array(xs), lb_array(xs) + length(xs) - 1)
  else
    -infinity..infinity
  endif;

predicate fzn_all_different_int_imp(array [int] of var int: xs, var bool: b) =
  let { array [index_set(xs)] of var hcsp_roomy(xs): y } in
    fzn_all_different_int(y) :: domain /\ hcsp_tied(xs, y, b);

predicate fzn_alldifferent_except_imp(array [int] of var int: xs, set of int: except, var bool: b) =
  let { array [index_set(xs)] of var hcsp_roomy(xs): y } in
    fzn_alldifferent_except(y, except) /\ hcsp_tied(xs, y, b);

predicate fzn_alldifferent_except_0_imp(array [int] of var int: xs, var bool: b) =
  fzn_alldifferent_except_imp(xs, {0}, b);

predicate fzn_inverse_imp(array [int] of var int: f, array [int] of var int: invf, var bool: b) =
  if length(f) != length(invf) then
    not b
  else
    let {
      array [index_set(f)] of var index_set(invf): y;
      array [index_set(invf)] of var index_set(f): z;
    } in fzn_inverse(y, z) /\ hcsp_tied(f, y, b) /\ hcsp_tied(invf, z, b)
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
  let {
    bool: is_bounded = forall(v in resource ++ [capacity])(has_bounds(v));
    int: most = if is_bounded then max(ub(capacity), sum(v in resource)(ub(v))) else infinity endif;
    var 0..most: limit;
  } in
    hcsp_cumulative(start, duration, resource, limit) /\ hcsp_condition(b) /\
    (b -> limit = capacity);

% With the condition false, there is time for the tasks to run one after another.
predicate fzn_disjunctive_strict_imp(array [int] of var int: start,
                                     array [int] of var int: duration, var bool: b) =
  if length(start) > 0 /\ forall(v in duration)(has_bounds(v) /\ lb(v) >= 0) then
    let {
      bool: is_bounded = forall(v in start)(has_bounds(v));
      int: first = if is_bounded then lb_array(start) else -infinity endif;
      int: last = if is_bounded then ub_array(start) + sum(v in duration)(ub(v)) else infinity endif;
      array [index_set(start)] of var first..last: y;
    } in fzn_disjunctive_strict(y, duration) /\ hcsp_tied(start, y, b)
  else
    b <-> forall(v in duration)(v >= 0) /\ forall(i, j in index_set(start) where i < j)(
      start[i] + duration[i] <= start[j] \/ start[j] + duration[j] <= start[i])
  endif;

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
