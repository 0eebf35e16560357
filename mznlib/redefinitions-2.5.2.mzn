% This file replaces MiniZinc's own, so it defines every builtin that version 2.5.2 added. It also
% has the reified forms of the `_nonshifted` elements, for models that call them by name.

% The place of a cell in row-major order. Neither index may leave its own set.
function var int: hcsp_cell(var int: row, var int: column, set of int: rows, set of int: columns) =
  let { constraint row in rows /\ column in columns } in
  if rows = {} \/ columns = {} then 0
  else (row * card(columns) + column - (min(rows) * card(columns) + min(columns) - 1)) :: domain
  endif;

predicate array_var_bool_element2d_nonshifted(var int: idx1, var int: idx2,
    array [int, int] of var bool: xs, var bool: y) =
  array_var_bool_element(
    hcsp_cell(idx1, idx2, index_set_1of2(xs), index_set_2of2(xs)), array1d(xs), y);
predicate array_var_bool_element2d_nonshifted_reif(var int: idx1, var int: idx2,
    array [int, int] of var bool: xs, var bool: y, var bool: b) =
  hcsp_tie(b, idx1 in index_set_1of2(xs) /\ idx2 in index_set_2of2(xs) /\ xs[idx1, idx2] = y);
predicate array_var_bool_element_nonshifted_reif(var int: idx,
    array [int] of var bool: xs, var bool: y, var bool: b) =
  hcsp_tie(b, idx in index_set(xs) /\ xs[idx] = y);

predicate array_var_int_element2d_nonshifted(var int: idx1, var int: idx2,
    array [int, int] of var int: xs, var int: y) =
  array_var_int_element(
    hcsp_cell(idx1, idx2, index_set_1of2(xs), index_set_2of2(xs)), array1d(xs), y);
predicate array_var_int_element2d_nonshifted_reif(var int: idx1, var int: idx2,
    array [int, int] of var int: xs, var int: y, var bool: b) =
  hcsp_tie(b, xs[idx1, idx2] = y);
predicate array_var_int_element_nonshifted_reif(var int: idx,
    array [int] of var int: xs, var int: y, var bool: b) =
  hcsp_tie(b, xs[idx] = y);

predicate array_var_float_element2d_nonshifted(var int: idx1, var int: idx2,
    array [int, int] of var float: xs, var float: y) =
  array_var_float_element(
    hcsp_cell(idx1, idx2, index_set_1of2(xs), index_set_2of2(xs)), array1d(xs), y);

predicate array_var_set_element2d_nonshifted(var int: idx1, var int: idx2,
    array [int, int] of var set of int: xs, var set of int: y) =
  hcsp_set_at(hcsp_cell(idx1, idx2, index_set_1of2(xs), index_set_2of2(xs)), array1d(xs), y);
predicate array_var_set_element2d_nonshifted_reif(var int: idx1, var int: idx2,
    array [int, int] of var set of int: xs, var set of int: y, var bool: b) =
  hcsp_tie(b, xs[idx1, idx2] = y);
predicate array_var_set_element_nonshifted_reif(var int: idx,
    array [int] of var set of int: xs, var set of int: y, var bool: b) =
  hcsp_tie(b, xs[idx] = y);
