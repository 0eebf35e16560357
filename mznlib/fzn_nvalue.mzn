predicate fzn_nvalue(var int: n, array [int] of var int: x) =
  if length(x) = 0 then
    n = 0
  elseif forall(item in x)(has_bounds(item)) /\ card(dom_array(x)) <= 10 * length(x) then
    n = sum(value in dom_array(x))(exists(item in x)(item = value))
  else  % few variables for their values: count first occurrences
    n = sum(i in index_set(x))(forall(j in index_set(x) where j < i)(x[i] != x[j]))
  endif;
