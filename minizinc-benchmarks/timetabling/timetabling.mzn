% A school's week, after Bankovic: no group and no teacher has two classes at once, and the classes
% of a block are consecutive, on one day.
include "all_different.mzn";

ann: strength;
int: days = 5;
int: periods = 7;  % of a day
int: groups;
int: teachers;
set of int: Group = 1..groups;
set of int: Class = 1..days * periods;  % of one group, whose week is full
array [Class] of bool: continues;  % whether the class is in one block with the one before it
array [Group, Class] of 1..teachers: teacher;

array [Group, Class] of var 0..days * periods - 1: slot;

constraint forall (g in Group) (all_different([slot[g, c] | c in Class]) :: strength);

constraint forall (t in 1..teachers) (
  all_different([slot[g, c] | g in Group, c in Class where teacher[g, c] = t]) :: strength
);

constraint forall (g in Group, c in Class where continues[c]) (
  slot[g, c] = slot[g, c - 1] + 1 /\
  forall (day in 1..days) (slot[g, c - 1] != day * periods - 1)
);

solve :: int_search(array1d(slot), first_fail, indomain_min) satisfy;
