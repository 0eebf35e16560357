% Job shop, written with plain disjunctions.
int: jobs;
int: machines;
set of int: Job = 1..jobs;
set of int: Step = 1..machines;
array [Job, Step] of 1..machines: machine;
array [Job, Step] of int: duration;

int: horizon = sum(duration);
array [Job, Step] of var 0..horizon: start;
var 0..horizon: makespan;

predicate before(int: j, int: s, int: k, int: t) = start[j, s] + duration[j, s] <= start[k, t];

constraint forall(j in Job, s in 1..machines - 1)(before(j, s, j, s + 1));
constraint forall(j in Job)(start[j, machines] + duration[j, machines] <= makespan);
constraint forall(j, k in Job, s, t in Step where j < k /\ machine[j, s] = machine[k, t])(
  before(j, s, k, t) \/ before(k, t, j, s));

solve :: int_search(array1d(start), smallest, indomain_min) minimize makespan;
