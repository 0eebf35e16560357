% The builtins that hcsp-py adds to FlatZinc's, and the types that it does without.

% Set variables become arrays of Booleans.
include "nosets.mzn";

% Half reification: `p_imp(..., r)` means r -> p(...).
predicate int_eq_imp(var int: x, var int: y, var bool: r);
predicate int_ne_imp(var int: x, var int: y, var bool: r);
predicate int_le_imp(var int: x, var int: y, var bool: r);
predicate int_lt_imp(var int: x, var int: y, var bool: r);
predicate int_lin_eq_imp(array [int] of int: a, array [int] of var int: x, int: k, var bool: r);
predicate int_lin_ne_imp(array [int] of int: a, array [int] of var int: x, int: k, var bool: r);
predicate int_lin_le_imp(array [int] of int: a, array [int] of var int: x, int: k, var bool: r);
predicate bool_eq_imp(var bool: p, var bool: q, var bool: r);
predicate bool_le_imp(var bool: p, var bool: q, var bool: r);
predicate bool_lt_imp(var bool: p, var bool: q, var bool: r);
predicate bool_and_imp(var bool: p, var bool: q, var bool: r);
predicate bool_or_imp(var bool: p, var bool: q, var bool: r);
predicate bool_xor_imp(var bool: p, var bool: q, var bool: r);
predicate bool_clause_imp(array [int] of var bool: p, array [int] of var bool: q, var bool: r);
predicate array_bool_and_imp(array [int] of var bool: p, var bool: r);
predicate array_bool_or_imp(array [int] of var bool: p, var bool: r);
predicate array_bool_xor_imp(array [int] of var bool: p, var bool: r);

% Runs each of `search` to its end, in the order in which `select` picks the variables of `x`.
annotation priority_search(array [int] of var int: x, array [int] of ann: search, ann: select,
                           ann: explore);
