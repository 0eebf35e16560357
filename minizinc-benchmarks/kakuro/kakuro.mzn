% Kakuro: the digits of each run of white cells differ, and add up to its clue.
include "all_different.mzn";

ann: strength;
int: cells;
array [int] of set of 1..cells: run;
array [index_set(run)] of int: clue;

array [1..cells] of var 1..9: digit;

constraint forall (r in index_set(run)) (
  all_different([digit[c] | c in run[r]]) :: strength /\
  sum (c in run[r]) (digit[c]) = clue[r]
);

solve :: int_search(digit, first_fail, indomain_min) satisfy;
