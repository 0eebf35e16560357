% This file replaces MiniZinc's own, so it declares every builtin that version 2.0 added.

predicate bool_clause_reif(array [int] of var bool: p, array [int] of var bool: q, var bool: r);
predicate array_int_maximum(var int: m, array [int] of var int: x);
predicate array_int_minimum(var int: m, array [int] of var int: x);

predicate array_int_maximum_reif(var int: m, array [int] of var int: x, var bool: b) =
  b <-> m = max(x);
predicate array_int_minimum_reif(var int: m, array [int] of var int: x, var bool: b) =
  b <-> m = min(x);

% Declared only so that a float model reaches the solver, which explains that it has no floats.
predicate array_float_maximum(var float: m, array [int] of var float: x);
predicate array_float_minimum(var float: m, array [int] of var float: x);
