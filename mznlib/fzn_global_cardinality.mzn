include "count.mzn";

% The total is redundant, and holds only if no value is counted twice.
predicate fzn_global_cardinality(array [int] of var int: x, array [int] of int: cover,
                                 array [int] of var int: counts) =
  forall(i in index_set(cover))(count(x, cover[i], counts[i])) /\
  if card({value | value in cover}) = length(cover) then sum(counts) <= length(x) endif;
