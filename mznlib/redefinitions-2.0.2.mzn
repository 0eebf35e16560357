% This file replaces MiniZinc's own, so it defines every builtin that version 2.0.2 added.

predicate symmetry_breaking_constraint(var bool: b) = b;
predicate redundant_constraint(var bool: b) = b;

% The place of an index in its set, counting from 1.
function var int: hcsp_place(var int: idx, set of int: indices) =
  if indices = {} then 0 else (idx - (min(indices) - 1)) :: domain endif;

predicate array_var_bool_element_nonshifted(var int: idx, array [int] of var bool: xs,
                                            var bool: y) =
  array_var_bool_element(hcsp_place(idx, index_set(xs)), array1d(xs), y);
predicate array_var_int_element_nonshifted(var int: idx, array [int] of var int: xs, var int: y) =
  array_var_int_element(hcsp_place(idx, index_set(xs)), array1d(xs), y);
predicate array_var_float_element_nonshifted(var int: idx, array [int] of var float: xs,
                                             var float: y) =
  array_var_float_element(hcsp_place(idx, index_set(xs)), array1d(xs), y);
predicate array_var_set_element_nonshifted(var int: idx, array [int] of var set of int: xs,
                                           var set of int: y) =
  hcsp_set_at(hcsp_place(idx, index_set(xs)), array1d(xs), y);

% MiniZinc declares `y` over the whole span of the sets, and a decomposition that takes `y` would go
% through all of that. An inclusion in a constant narrows its type.
predicate hcsp_set_at(var int: place, array [int] of var set of int: xs, var set of int: y) =
  let {
    constraint if forall (s in xs) (has_ub_set(s)) then
      y subset array_union([ub(s) | s in xs])
    endif;
  } in array_var_set_element(place, xs, y);
