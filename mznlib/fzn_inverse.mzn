predicate hcsp_inverse(array [int] of var int: f, array [int] of var int: g,
                       int: first_of_f, int: first_of_g);

predicate fzn_inverse(array [int] of var int: f, array [int] of var int: invf) =
  if length(f) = 0 \/ length(invf) = 0 then
    length(f) = length(invf)
  else
    hcsp_inverse(f, invf, min(index_set(f)), min(index_set(invf)))
  endif;
