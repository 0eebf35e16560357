% Piecewise linear costs. The answer is 513.5
include "piecewise_linear.mzn";
array[1..3] of var 0.0..100.0: x;
constraint sum(x) = 170;
solve minimize sum(i in 1..3)(piecewise_linear(x[i], [0.0,20.0,60.0,100.0], [0.0,100.0+10*i,220.0-7*i,290.0+i]));
output [show(_objective)];
