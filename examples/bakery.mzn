% A bakery has one mixer, one proving cabinet and one oven, and every batch visits them in that
% order. A batch may wait between two stages, but not for long. When can the shop open?

include "disjunctive.mzn";

enum BATCH = {Baguettes, Brioche, Focaccia, Rolls, Rye};
enum STAGE = {Mix, Prove, Bake};

array [BATCH, STAGE] of int: minutes = [|
  15, 30, 25 |
  25, 40, 30 |
  10, 20, 20 |
  10, 25, 15 |
  20, 35, 45 |];
int: longest_wait = 10;

int: horizon = sum(minutes);
array [BATCH, STAGE] of var 0..horizon: start;
var 0..horizon: ready = max(b in BATCH)(start[b, Bake] + minutes[b, Bake]);

constraint forall (b in BATCH, s in STAGE where s != Bake) (
  let { var int: wait = start[b, enum_next(STAGE, s)] - start[b, s] - minutes[b, s] }
  in 0 <= wait /\ wait <= longest_wait
);
constraint forall (s in STAGE) (disjunctive(start[.., s], minutes[.., s]));

solve minimize ready;

output [
  "\(b): mix at \(start[b, Mix]), prove at \(start[b, Prove]), bake at \(start[b, Bake])\n"
  | b in BATCH
] ++ ["Everything is ready after \(ready) minutes.\n"];
