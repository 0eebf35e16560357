include "count.mzn";

% The total is redundant, and holds only if no value is counted twice.
predicate fzn_global_cardinality(array [int] of var int: xs, array [int] of int: cover,
                                 array [int] of var int: count) =
  forall(i in index_set(cover))(count(xs, cover[i], count[i])) /\
  if card({value | value in cover}) = length(cover) then sum(count) <= length(xs) endif;
