% Crypto: number the letters so that those of each word add up to its total.
include "all_different.mzn";

ann: strength;
int: letters;
int: words;
array [1..words, 1..letters] of int: uses;
array [1..words] of int: total;

array [1..letters] of var 1..letters: value;

constraint all_different(value) :: strength;
constraint forall (w in 1..words) (sum (l in 1..letters) (uses[w, l] * value[l]) = total[w]);

solve :: int_search(value, first_fail, indomain_min) satisfy;
