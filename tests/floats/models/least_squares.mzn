% Least squares. The answer is 0.792
int: n = 10;
array[1..n] of float: x = [0.4*i | i in 1..n];
array[1..n] of float: y = [3.0 + 1.7*x[i] + ((i*37 mod 11)-5)*0.1 | i in 1..n];
var -100.0..100.0: a;
var -100.0..100.0: b;
solve minimize sum(i in 1..n)((a + b*x[i] - y[i])*(a + b*x[i] - y[i]));
output [show(_objective)];
