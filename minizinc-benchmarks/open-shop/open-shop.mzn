% Open shop, written with plain disjunctions.
int: jobs;
int: machines;
set of int: Job = 1..jobs;
set of int: Machine = 1..machines;
array [Job, Machine] of int: duration;

int: horizon = sum(duration);
array [Job, Machine] of var 0..horizon: start;
var 0..horizon: makespan;

predicate apart(int: j, int: m, int: k, int: n) =
  start[j, m] + duration[j, m] <= start[k, n] \/ start[k, n] + duration[k, n] <= start[j, m];

constraint forall(j in Job, m in Machine)(start[j, m] + duration[j, m] <= makespan);
constraint forall(j in Job, m, n in Machine where m < n)(apart(j, m, j, n));
constraint forall(m in Machine, j, k in Job where j < k)(apart(j, m, k, m));

solve :: int_search(array1d(start), smallest, indomain_min) minimize makespan;
