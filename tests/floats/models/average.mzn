% The best average. The answer is 11.6
int: n = 12;
array[1..n] of var 0..1: x;
constraint sum(x) >= 3 /\ sum(i in 1..n)((i*7 mod 10)*x[i]) >= 25;
solve maximize sum(i in 1..n)((i*13 mod 17)*x[i]) / sum(x);
output [show(_objective)];
