% A job shop. The answer is 46
int: n = 6;
array[1..n,1..n] of float: d = array2d(1..n,1..n,[1.5 + ((i*7+j*j*3+i*j) mod 17)*0.5 | i,j in 1..n]);
array[1..n,1..n] of int: mc = array2d(1..n,1..n,[ (j*i) mod 7 | i,j in 1..n]);
array[1..n,1..n] of var 0.0..300.0: s;
var 0.0..300.0: e;
constraint forall(i in 1..n)(forall(j in 1..n-1)(s[i,j]+d[i,j] <= s[i,j+1]) /\ s[i,n]+d[i,n] <= e);
constraint forall(i,k,j,l in 1..n where i<k /\ mc[i,j]=mc[k,l])(s[i,j]+d[i,j] <= s[k,l] \/ s[k,l]+d[k,l] <= s[i,j]);
solve minimize e;
output [show(_objective)];
