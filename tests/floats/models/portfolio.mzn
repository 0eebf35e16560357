% A portfolio. The answer is 0.0160469
int: n = 6;
array[1..n] of float: mu = [0.04+0.015*i | i in 1..n];
array[1..n,1..n] of float: c = array2d(1..n,1..n,[ if i=j then 0.02*i else 0.003*min(i,j) endif | i,j in 1..n]);
array[1..n] of var 0.0..1.0: w;
constraint sum(w) = 1.0 /\ sum(i in 1..n)(mu[i]*w[i]) >= 0.09;
solve minimize sum(i,j in 1..n)(c[i,j]*w[i]*w[j]);
output [show(_objective)];
