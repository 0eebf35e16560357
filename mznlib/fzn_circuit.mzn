predicate hcsp_circuit(array [int] of var int: x, int: first);

predicate fzn_circuit(array [int] of var int: xs) =
  if length(xs) > 0 then hcsp_circuit(xs, min(index_set(xs))) endif;
