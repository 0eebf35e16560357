% A depot. The answer is 231.776927
int: n = 8;
array[1..n] of float: px = [i*37 mod 101 | i in 1..n];
array[1..n] of float: py = [i*i*13 mod 89 | i in 1..n];
var 0.0..100.0: x;
var 0.0..100.0: y;
solve minimize sum(i in 1..n)(sqrt(pow(x-px[i],2)+pow(y-py[i],2)));
output [show(_objective)];
