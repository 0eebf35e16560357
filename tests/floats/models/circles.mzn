% Three circles in a square. The answer is 0.2543331
int: n = 3;
array[1..n] of var 0.0..1.0: x;
array[1..n] of var 0.0..1.0: y;
var 0.0..0.5: r;
constraint forall(i in 1..n)(x[i] >= r /\ y[i] >= r /\ x[i] <= 1-r /\ y[i] <= 1-r);
constraint forall(i,j in 1..n where i<j)((x[i]-x[j])*(x[i]-x[j]) + (y[i]-y[j])*(y[i]-y[j]) >= 4*r*r);
solve maximize r;
output [show(_objective)];
