% Stands in for MiniZinc's file of this name. The solver turns sets into Booleans by itself, so all
% that is left to define are the functions by which a model can look at those Booleans.

function set of int: hcsp_span(set of int: values) =
  if values = {} then 1..0 else min(values)..max(values) endif;

function var bool: set2bools_bit(var set of int: x, int: i) = i in x;

% Indexed by the span of `ubx`, and false at its gaps.
function array [int] of var bool: set2bools(var set of int: x, set of int: ubx) =
  array1d(hcsp_span(ubx), [if i in ubx then i in x else false endif | i in hcsp_span(ubx)]);
function array [int] of var bool: set2bools(var set of int: x) = set2bools(x, ub(x));

% For a constant, only the span of `ubx` matters.
function array [int] of bool: set2bools(set of int: x, set of int: ubx) =
  array1d(hcsp_span(ubx), [i in x | i in hcsp_span(ubx)]);
function array [int] of bool: set2bools(set of int: x) = set2bools(x, x);

function array [int] of var bool: setarray2bools(array [int] of var set of int: x) =
  [member | s in x, member in set2bools(s)];
