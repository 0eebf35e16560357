% The rate at which four payments repay a loan. The answer is 0.03924496
var float: R;
var float: P;
var 0.0..10.0: I;
array[0..4] of var float: B;
constraint B[0] = P;
constraint forall(q in 1..4)(B[q] = B[q-1] * (1.0 + I) - R);
constraint R = 275.0 /\ P = 1000.0 /\ B[4] = 0.0;
solve satisfy;
output [show(I)];
