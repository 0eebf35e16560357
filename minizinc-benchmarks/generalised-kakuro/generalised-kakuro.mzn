% Generalised kakuro: the digits of each run differ, and their weighted sum is its clue.
include "all_different.mzn";

ann: strength;
int: cells;
array [1..cells] of 1..9: weight;
array [int] of set of 1..cells: run;
array [index_set(run)] of int: clue;

array [1..cells] of var 1..9: digit;

constraint forall (r in index_set(run)) (
  all_different([digit[c] | c in run[r]]) :: strength /\
  sum (c in run[r]) (weight[c] * digit[c]) = clue[r]
);

solve :: int_search(digit, first_fail, indomain_min) satisfy;
