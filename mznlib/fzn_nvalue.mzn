predicate fzn_nvalue(var int: n, array [int] of var int: xs) =
  if length(xs) = 0 then
    n = 0
  elseif forall(item in xs)(has_bounds(item)) /\ card(dom_array(xs)) <= 10 * length(xs) then
    n = sum(value in dom_array(xs))(exists(item in xs)(item = value))
  else  % few variables for their values: count first occurrences
    n = sum(i in index_set(xs))(forall(j in index_set(xs) where j < i)(xs[i] != xs[j]))
  endif;
