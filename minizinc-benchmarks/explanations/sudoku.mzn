% A 9x9 sudoku. Each hint is a constraint, so that a wrong one can be blamed.
include "all_different.mzn";

array [1..9, 1..9] of 0..9: hint;  % 0 is an empty cell
array [1..9, 1..9] of var 1..9: cell;

constraint :: "hint" forall (r, c in 1..9 where hint[r, c] > 0) (cell[r, c] = hint[r, c]);
constraint :: "row" forall (r in 1..9) (all_different(cell[r, ..]));
constraint :: "column" forall (c in 1..9) (all_different(cell[.., c]));
constraint :: "box" forall (r, c in {1, 4, 7}) (all_different(cell[r..r + 2, c..c + 2]));
