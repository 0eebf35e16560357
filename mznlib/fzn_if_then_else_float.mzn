include "hcsp_branches.mzn";

% As an element, which shows the solver that the conditions determine the result.
predicate fzn_if_then_else_float(array [int] of var bool: conditions, array [int] of float: values,
                                 var float: result) =
  array_float_element(hcsp_branch(conditions), array1d(values), result);
