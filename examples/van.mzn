% Parcels that do not fit into the vans. Try: hcsp explain examples/van.mzn
include "bin_packing.mzn";

int: capacity = 30;
array [1..4] of int: weight = [12, 31, 9, 17];
array [1..4] of var 1..3: van;

constraint :: "capacity" bin_packing(capacity, van, weight);
constraint :: "kept apart" van[1] != van[3];
