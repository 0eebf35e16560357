% Blending. The answer is 17592.59259
array[1..5] of float: hard = [8.8,6.1,2.0,4.2,5.0];
array[1..5] of float: cost=[110.0,120.0,130.0,110.0,115.0];
array[1..5] of var 0.0..infinity: u;
var float: y = sum(u);
constraint u[1]+u[2] <= 200 /\ u[3]+u[4]+u[5] <= 250;
constraint sum(i in 1..5)(hard[i]*u[i]) <= 6*y /\ sum(i in 1..5)(hard[i]*u[i]) >= 3*y;
constraint sum(i in 1..5)(u[i] > 0) <= 3;
constraint forall(i in 1..5)(u[i] > 0 -> u[i] >= 20);
solve maximize 150*y - sum(i in 1..5)(cost[i]*u[i]);
output [show(_objective)];
