% Lot sizing with no big M. The answer is 2411.4
int: T = 12;
array[1..T] of float: d = [20.5 + (t*37 mod 61) | t in 1..T];
array[1..T] of var float: x;
array[0..T] of var float: s;
constraint s[0] = 0.0;
constraint forall(t in 1..T)(x[t] >= 0.0 /\ s[t] >= 0.0 /\ s[t-1]+x[t]-d[t] = s[t]);
solve minimize sum(t in 1..T)(if x[t] > 0 then 150.0 + 2.5*x[t] else 0.0 endif + 0.8*s[t]);
output [show(_objective)];
