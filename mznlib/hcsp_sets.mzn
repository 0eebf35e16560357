% Turns each set variable into Booleans, and defines FlatZinc's set builtins over them.
% It stands in for MiniZinc's nosets.mzn, which has `_imp` predicates: see redefinitions.mzn.

% --- The encoding

% One Boolean for each integer from the least possible element to the greatest. MiniZinc caches the
% call, so a set always gets the same ones; the reverse map has it printed from their values.
function array [int] of var bool: hcsp_bits(var set of int: s) :: promise_total =
  let {
    set of int: span = if ub(s) = {} then 1..0 else min(ub(s))..max(ub(s)) endif;
    array [span] of var bool: bits;
    constraint forall (v in span diff ub(s)) (not bits[v]);
    constraint (s = hcsp_set_of(bits)) :: is_reverse_map;
  } in bits;

function var set of int: hcsp_set_of(array [int] of var bool: bits) :: output_only;
function set of int: hcsp_set_of(array [int] of bool: bits) :: promise_total =
  {v | v in index_set(bits) where bits[v]};

% MiniZinc calls this for a set that no constraint has encoded.
predicate mzn_reverse_map_var(var set of int: s) =
  let { array [int] of var bool: bits = hcsp_bits(s) } in true;

% Whether each of `values` is in `s`, ascending and indexed from 1.
function array [int] of var bool: hcsp_members(var set of int: s, set of int: values)
    :: promise_total =
  if is_fixed(s) then [v in fix(s) | v in values]
  else
    let { array [int] of var bool: bits = hcsp_bits(s) } in
    [if v in index_set(bits) then bits[v] else false endif | v in values]
  endif;

% The set of those `values` for which `holds`, which is laid out as by `hcsp_members`.
function var set of int: hcsp_select(set of int: values, array [int] of var bool: holds)
    :: promise_total =
  let {
    var set of values: s;
    array [int] of var bool: members = hcsp_members(s, values);
    constraint forall (k in index_set(holds)) (hcsp_tie(members[k], holds[k]));
  } in s;

% --- Tests

predicate hcsp_contains(var set of int: s, var int: x) =
  if is_fixed(s) then x in fix(s)
  elseif is_fixed(x) then hcsp_members(s, {fix(x)})[1]
  else hcsp_bits(s)[x]
  endif;

predicate hcsp_within(var set of int: s, var set of int: t) =
  let {
    set of int: values = ub(s);
    array [int] of var bool: p = hcsp_members(s, values);
    array [int] of var bool: q = hcsp_members(t, values);
  } in forall (k in index_set(p)) (p[k] -> q[k]);

predicate hcsp_same(var set of int: s, var set of int: t) =
  let {
    set of int: values = ub(s) union ub(t);
    array [int] of var bool: p = hcsp_members(s, values);
    array [int] of var bool: q = hcsp_members(t, values);
  } in forall (k in index_set(p)) (p[k] <-> q[k]);

% Whether any of `p` holds from each place on. One more place follows the last.
function array [int] of var bool: hcsp_any_from(array [int] of var bool: p) :: promise_total =
  let {
    array [1..length(p) + 1] of var bool: found;
    constraint not found[length(p) + 1];
    constraint forall (k in index_set(p)) (found[k] <-> p[k] \/ found[k + 1]);
  } in found;

predicate hcsp_agree_if(var bool: p, var bool: q, var bool: a, var bool: b) =
  bool_clause([a], [p, q, b]) /\ bool_clause([b], [p, q, a]);

% Sets compare as their sorted lists do. At the least element that only one of them has, that one
% is the smaller if the other goes on. `before[k]` compares what lies from place k up.
function var bool: hcsp_before(var set of int: s, var set of int: t, bool: if_equal)
    :: promise_total =
  let {
    set of int: values = ub(s) union ub(t);
    array [int] of var bool: p = hcsp_members(s, values);
    array [int] of var bool: q = hcsp_members(t, values);
    array [int] of var bool: s_goes_on = hcsp_any_from(p);
    array [int] of var bool: t_goes_on = hcsp_any_from(q);
    array [1..card(values) + 1] of var bool: before;
    constraint before[card(values) + 1] = if_equal;
    constraint forall (k in index_set(p)) (
      hcsp_agree_if(p[k], q[k], before[k], before[k + 1]) /\
      hcsp_agree_if(not p[k], not q[k], before[k], before[k + 1]) /\
      hcsp_agree_if(p[k], not q[k], before[k], t_goes_on[k + 1]) /\
      hcsp_agree_if(not p[k], q[k], before[k], not s_goes_on[k + 1])
    );
  } in before[1];

% Gives a set that was declared without a type its possible elements.
predicate hcsp_confine(var set of int: s, var set of int: other) =
  if has_ub_set(s) then true else s subset ub(other) endif;

predicate set_in(var int: x, var set of int: s) = hcsp_contains(s, x);
predicate set_subset(var set of int: s, var set of int: t) =
  let { constraint hcsp_confine(s, t) } in hcsp_within(s, t);
predicate set_superset(var set of int: s, var set of int: t) = set_subset(t, s);
predicate set_eq(var set of int: s, var set of int: t) =
  let { constraint hcsp_confine(s, t); constraint hcsp_confine(t, s) } in hcsp_same(s, t);
predicate set_ne(var set of int: s, var set of int: t) = not hcsp_same(s, t);
predicate set_le(var set of int: s, var set of int: t) = hcsp_before(s, t, true);
predicate set_lt(var set of int: s, var set of int: t) = hcsp_before(s, t, false);

predicate set_in_reif(var int: x, var set of int: s, var bool: b) =
  hcsp_tie(b, hcsp_contains(s, x));
predicate set_subset_reif(var set of int: s, var set of int: t, var bool: b) =
  hcsp_tie(b, hcsp_within(s, t));
predicate set_superset_reif(var set of int: s, var set of int: t, var bool: b) =
  hcsp_tie(b, hcsp_within(t, s));
predicate set_eq_reif(var set of int: s, var set of int: t, var bool: b) =
  hcsp_tie(b, hcsp_same(s, t));
predicate set_ne_reif(var set of int: s, var set of int: t, var bool: b) = b xor hcsp_same(s, t);
predicate set_le_reif(var set of int: s, var set of int: t, var bool: b) =
  hcsp_tie(b, hcsp_before(s, t, true));
predicate set_lt_reif(var set of int: s, var set of int: t, var bool: b) =
  hcsp_tie(b, hcsp_before(s, t, false));

% --- Functions

predicate set_card(var set of int: s, var int: x) = sum(hcsp_members(s, ub(s))) = x;

function var set of int: set_union(var set of int: s, var set of int: t) :: promise_total =
  let {
    set of int: values = ub(s) union ub(t);
    array [int] of var bool: p = hcsp_members(s, values);
    array [int] of var bool: q = hcsp_members(t, values);
  } in hcsp_select(values, [p[k] \/ q[k] | k in index_set(p)]);

function var set of int: set_intersect(var set of int: s, var set of int: t) :: promise_total =
  let {
    set of int: values = ub(s) intersect ub(t);
    array [int] of var bool: p = hcsp_members(s, values);
    array [int] of var bool: q = hcsp_members(t, values);
  } in hcsp_select(values, [p[k] /\ q[k] | k in index_set(p)]);

function var set of int: set_diff(var set of int: s, var set of int: t) :: promise_total =
  let {
    set of int: values = ub(s);
    array [int] of var bool: p = hcsp_members(s, values);
    array [int] of var bool: q = hcsp_members(t, values);
  } in hcsp_select(values, [p[k] /\ not q[k] | k in index_set(p)]);

function var set of int: set_symdiff(var set of int: s, var set of int: t) :: promise_total =
  let {
    set of int: values = ub(s) union ub(t);
    array [int] of var bool: p = hcsp_members(s, values);
    array [int] of var bool: q = hcsp_members(t, values);
  } in hcsp_select(values, [p[k] xor q[k] | k in index_set(p)]);

predicate set_union(var set of int: s, var set of int: t, var set of int: r) =
  set_eq(r, set_union(s, t));
predicate set_intersect(var set of int: s, var set of int: t, var set of int: r) =
  set_eq(r, set_intersect(s, t));
predicate set_diff(var set of int: s, var set of int: t, var set of int: r) =
  set_eq(r, set_diff(s, t));
predicate set_symdiff(var set of int: s, var set of int: t, var set of int: r) =
  set_eq(r, set_symdiff(s, t));

% An element constraint on Booleans for each value.
predicate hcsp_set_at(var int: i, array [int] of var set of int: sets, var set of int: r) =
  let {
    set of int: possible = array_union([ub(s) | s in sets]);
    constraint i in index_set(sets);
    constraint hcsp_confine(r, possible);
    set of int: values = possible union ub(r);
    array [int] of var bool: members = hcsp_members(r, values);
    array [int, int] of var bool: rows =
      array2d(index_set(sets), 1..card(values), [b | s in sets, b in hcsp_members(s, values)]);
  } in forall (k in index_set(members)) (hcsp_tie(members[k], col(rows, k)[i]));

predicate array_set_element(var int: idx, array [int] of set of int: xs, var set of int: y) =
  hcsp_set_at(idx, xs, y);
predicate array_var_set_element(var int: idx, array [int] of var set of int: xs,
                                var set of int: y) =
  hcsp_set_at(idx, xs, y);

% --- Annotations

% One set after another. `indomain` includes an element first, and `outdomain` excludes it.
function ann: hcsp_set_search(array [int] of var set of int: sets, ann: select, ann: choice,
                              ann: explore) =
  let {
    bool: descends = choice = indomain_max \/ choice = outdomain_max;
    ann: bit_choice =
      if choice = outdomain_min \/ choice = outdomain_max then indomain_min
      elseif choice = indomain_random then choice
      else indomain_max
      endif;
  } in seq_search([
    let { array [int] of var bool: members = hcsp_members(s, ub(s)) } in
    bool_search(if descends then reverse(members) else members endif, select, bit_choice, explore)
    | s in sets
  ]);

% MiniZinc 2.10 declares both of these. With `int` for `$$E`, it would warn about sets of an enum.
annotation set_search(array [int] of var set of $$E: x, ann: select, ann: choice, ann: explore) =
  hcsp_set_search(x, select, choice, explore);
annotation set_search(array [$X] of var set of $$E: x, ann: select, ann: choice, ann: explore) =
  hcsp_set_search(array1d(x), select, choice, explore);

% Here `$$E` would crash MiniZinc 2.6.4.
annotation warm_start(array [int] of var set of int: x, array [int] of set of int: v) =
  warm_start_array([
    let { var set of int: s = array1d(x)[k]; set of int: hint = array1d(v)[k] } in
    warm_start(hcsp_members(s, ub(s)), [value in hint | value in ub(s)])
    | k in 1..min(length(x), length(v))
  ]);
