% Weighted quasigroup completion: complete a Latin square so that some row's weighted sum is low.
include "all_different.mzn";

ann: strength;
int: n;
int: limit;
array [1..n, 1..n] of 0..n: given;  % 0 for an empty cell
array [1..n, 1..n] of int: weight;

array [1..n, 1..n] of var 1..n: cell;
array [1..n] of var int: cost = [sum (c in 1..n) (weight[r, c] * cell[r, c]) | r in 1..n];

constraint forall (r, c in 1..n where given[r, c] > 0) (cell[r, c] = given[r, c]);
constraint forall (i in 1..n) (
  all_different(cell[i, ..]) :: strength /\ all_different(cell[.., i]) :: strength
);
constraint exists (r in 1..n) (cost[r] <= limit);

solve :: int_search(array1d(cell), first_fail, indomain_min) satisfy;
