% Laplace's equation. The answer is 25
int: n = 6;
array[0..n,0..n] of var float: t;
constraint forall(i,j in 1..n-1)(4.0*t[i,j] = t[i-1,j]+t[i+1,j]+t[i,j-1]+t[i,j+1]);
constraint forall(i in 1..n-1)(t[i,0]=0.0 /\ t[i,n]=0.0 /\ t[n,i]=0.0 /\ t[0,i]=100.0);
constraint t[0,0]=0.0 /\ t[0,n]=0.0 /\ t[n,0]=0.0 /\ t[n,n]=0.0;
solve satisfy;
output [show(t[3,3])];
