% Magic square completion: place 1..n*n so that rows, columns and diagonals have the same sum.
include "all_different.mzn";

ann: strength;
int: n;
array [1..n, 1..n] of 0..n * n: given;  % 0 for an empty cell
int: total = n * (n * n + 1) div 2;

array [1..n, 1..n] of var 1..n * n: cell;

constraint forall (r, c in 1..n where given[r, c] > 0) (cell[r, c] = given[r, c]);
constraint all_different(array1d(cell)) :: strength;
constraint forall (i in 1..n) (sum(cell[i, ..]) = total /\ sum(cell[.., i]) = total);
constraint sum (i in 1..n) (cell[i, i]) = total;
constraint sum (i in 1..n) (cell[i, n + 1 - i]) = total;

solve :: int_search(array1d(cell), first_fail, indomain_split) satisfy;
