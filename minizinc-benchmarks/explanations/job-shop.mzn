% A job shop with a deadline, and a cumulative constraint for each machine.
include "cumulative.mzn";

int: size;
int: deadline;
array [1..size, 1..size] of 1..size: machine;
array [1..size, 1..size] of int: duration;

array [1..size, 1..size] of var 0..deadline: start = array2d(1..size, 1..size, [
  let { var 0..deadline - duration[j, s]: time } in time | j, s in 1..size]);

constraint :: "order" forall (j in 1..size, s in 1..size - 1) (
  start[j, s] + duration[j, s] <= start[j, s + 1]);
constraint :: "machine" forall (m in 1..size) (
  cumulative([start[j, s] | j, s in 1..size where machine[j, s] = m],
             [duration[j, s] | j, s in 1..size where machine[j, s] = m],
             [1 | j in 1..size], 1));
