% A tour whose distances are worked out in its objective. The answer is 186.09611
include "alldifferent.mzn";
int: n = 7;
array [1..n] of float: x = [i * 37 mod 101 | i in 1..n];
array [1..n] of float: y = [i * i * 13 mod 89 | i in 1..n];
array [1..n] of var 1..n: stop;
constraint alldifferent(stop) /\ stop[1] = 1;
solve minimize sum (i in 1..n, j = i mod n + 1) (
  sqrt(pow(x[stop[i]] - x[stop[j]], 2) + pow(y[stop[i]] - y[stop[j]], 2)));
output [show(_objective)];
