% This file replaces MiniZinc's own, so it declares every builtin that version 2.0 added.

predicate bool_clause_reif(array [int] of var bool: xs, array [int] of var bool: ys, var bool: b);
predicate array_int_maximum(var int: m, array [int] of var int: xs);
predicate array_int_minimum(var int: m, array [int] of var int: xs);

predicate array_int_maximum_reif(var int: m, array [int] of var int: xs, var bool: b) =
  hcsp_tie(b, m = max(xs));
predicate array_int_minimum_reif(var int: m, array [int] of var int: xs, var bool: b) =
  hcsp_tie(b, m = min(xs));

predicate array_float_maximum(var float: m, array [int] of var float: xs);
predicate array_float_minimum(var float: m, array [int] of var float: xs);
