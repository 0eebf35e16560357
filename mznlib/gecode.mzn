% What a model that was written for Gecode expects of this file. docs/reference/annotations.md
% says what the solver makes of each annotation.
include "circuit.mzn";
include "cumulative.mzn";
include "disjunctive_strict.mzn";

% --- Search

annotation random;
annotation afc_min;
annotation afc_max;
annotation afc_size_min;
annotation afc_size_max;
annotation action_min;
annotation action_max;
annotation action_size_min;
annotation action_size_max;
annotation activity_min;
annotation activity_max;
annotation activity_size_min;
annotation activity_size_max;

annotation int_assign(array [int] of var int: x, ann: a);
annotation bool_default_search(ann: varsel, ann: valsel);
annotation int_default_search(ann: varsel, ann: valsel);
annotation set_default_search(ann: varsel, ann: valsel);
annotation float_default_search(ann: varsel, ann: valsel);
annotation relax_and_reconstruct(array [int] of var int: x, int: percentage, array [int] of int: y);

% --- Sequences: each window of `l` items has from `m` to `n` that count

predicate hcsp_windows(array [int] of var bool: counts, int: l, int: m, int: n) =
  forall (last in l..length(counts)) (sum (i in last - l + 1..last) (counts[i]) in m..n);

predicate among_seq(array [int] of var int: x, set of int: S, int: l, int: m, int: n) =
  hcsp_windows([item in S | item in x], l, m, n);
predicate among_seq(array [int] of var bool: x, bool: b, int: l, int: m, int: n) =
  hcsp_windows([item = b | item in x], l, m, n);
predicate gecode_among_seq_int(array [int] of var int: x, set of int: S, int: l, int: m, int: n) =
  among_seq(x, S, l, m, n);
predicate gecode_among_seq_bool(array [int] of var bool: x, bool: b, int: l, int: m, int: n) =
  among_seq(x, b, l, m, n);

% --- Tours: `c` is the matrix of costs, row by row. Under the prefix, nodes count from 0

function array [int] of var int: hcsp_leg_costs(array [int] of int: c, array [int] of var int: x) =
  let { array [int, int] of int: costs = array2d(index_set(x), index_set(x), c) } in
  [costs[node, x[node]] | node in index_set(x)];

predicate circuit_cost(array [int] of int: c, array [int] of var int: x, var int: z) =
  circuit(x) /\ z = sum(hcsp_leg_costs(c, x));
predicate circuit_cost_array(array [int] of int: c, array [int] of var int: x,
                             array [int] of var int: y, var int: z) =
  circuit(x) /\ array1d(y) = hcsp_leg_costs(c, x) /\ z = sum(y);
predicate gecode_circuit_cost(array [int] of int: c, array [int] of var int: x, var int: z) =
  circuit_cost(c, array1d(0..length(x) - 1, x), z);
predicate gecode_circuit_cost_array(array [int] of int: c, array [int] of var int: x,
                                    array [int] of var int: y, var int: z) =
  circuit_cost_array(c, array1d(0..length(x) - 1, x), y, z);

% --- Schedules: `m` says which tasks take place

predicate gecode_schedule_unary(array [int] of var int: x, array [int] of int: p) =
  disjunctive_strict(array1d(x), array1d(p));
predicate gecode_schedule_unary_optional(array [int] of var int: x, array [int] of int: p,
                                         array [int] of var bool: m) =
  forall (i, j in index_set(x) where i < j) (
    m[i] /\ m[j] -> x[i] + p[i] <= x[j] \/ x[j] + p[j] <= x[i]
  );
predicate gecode_schedule_cumulative_optional(array [int] of var int: start,
    array [int] of int: duration, array [int] of int: usage, array [int] of var bool: m,
    int: capacity) =
  cumulative(array1d(start), array1d(duration), [usage[i] * m[i] | i in index_set(m)], capacity);

% --- Sets: `x` selects among the sets of `y`

predicate gecode_array_set_element_intersect_in(var set of int: x,
    array [int] of var set of int: y, var set of int: z, set of int: u) =
  x subset index_set(y) /\ z subset u /\
  forall (v in u) (v in z <-> forall (i in index_set(y)) (i in x -> v in y[i]));

% With nothing selected, the intersection would hold every integer.
predicate gecode_array_set_element_intersect(var set of int: x, array [int] of var set of int: y,
                                             var set of int: z) =
  card(x) > 0 /\ gecode_array_set_element_intersect_in(x, y, z, array_union([ub(s) | s in y]));

predicate gecode_array_set_element_partition(var set of int: x, array [int] of var set of int: y,
                                             var set of int: z) =
  x subset index_set(y) /\
  forall (v in ub(z) union array_union([ub(s) | s in y])) (
    bool2int(v in z) = sum (i in index_set(y)) (i in x /\ v in y[i])
  );
