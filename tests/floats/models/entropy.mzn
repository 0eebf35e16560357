% The die of most entropy whose mean is 4.5. The answer is 1.6135811
array[1..6] of var 0.001..1.0: p;
constraint sum(p) = 1 /\ sum(i in 1..6)(i*p[i]) = 4.5;
solve maximize -sum(i in 1..6)(p[i]*ln(p[i]));
output [show(_objective)];
