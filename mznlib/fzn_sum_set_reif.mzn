predicate fzn_sum_set_reif(array [int] of int: values, array [int] of int: weights,
                           var set of int: selected, var int: total, var bool: b) =
  hcsp_tie(b, total = sum(i in index_set(values))(weights[i] * (values[i] in selected)));
