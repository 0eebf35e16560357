% Social golfers: in every round the players split into groups, and no two meet twice.
% After Bankovic: a pair of players is one number, and all the pairs that meet are different.
include "all_different.mzn";

ann: strength;
int: groups;
int: group_size;
int: rounds;
int: players = groups * group_size;
set of int: Player = 0..players - 1;
set of int: Round = 1..rounds;
set of int: Group = 1..groups;
set of int: Seat = 1..group_size;
array [Group, Seat] of Player: opening;  % any first round will do, since players are alike

array [Round, Group, Seat] of var Player: player;

constraint forall (g in Group, s in Seat) (player[1, g, s] = opening[g, s]);

constraint forall (r in Round) (
  all_different([player[r, g, s] | g in Group, s in Seat]) :: strength
);

% A group is in ascending order, so that a pair has only one number.
constraint forall (r in Round, g in Group, s in 2..group_size) (
  player[r, g, s - 1] < player[r, g, s]
);

constraint all_different([
  players * player[r, g, s] + player[r, g, t] | r in Round, g in Group, s, t in Seat where s < t
]) :: strength;

solve :: int_search(array1d(player), first_fail, indomain_min) satisfy;
