% Sudoku of any square size, by one alldifferent for each row, column and box.
include "all_different.mzn";

int: box;
int: n = box * box;
array [1..n, 1..n] of 0..n: clue;  % 0 is an empty cell
ann: strength;

array [1..n, 1..n] of var 1..n: cell;

constraint forall (r, c in 1..n where clue[r, c] > 0) (cell[r, c] = clue[r, c]);
constraint forall (r in 1..n) (all_different(cell[r, ..]) :: strength);
constraint forall (c in 1..n) (all_different(cell[.., c]) :: strength);
constraint forall (i, j in 0..box - 1) (
  all_different([cell[i * box + r, j * box + c] | r, c in 1..box]) :: strength
);

solve :: int_search(array1d(cell), first_fail, indomain_min) satisfy;
