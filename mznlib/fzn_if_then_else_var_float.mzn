include "hcsp_branches.mzn";

predicate fzn_if_then_else_var_float(array [int] of var bool: conditions,
                                     array [int] of var float: values, var float: result) =
  array_var_float_element(hcsp_branch(conditions), array1d(values), result);
