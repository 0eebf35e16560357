% Put five talks into slots, so that the larger audiences wait the least.
include "all_different.mzn";

enum Talk = {Opening, Routing, Rosters, Packing, Proofs};
int: slots;
array [Talk] of int: audience = [90, 60, 40, 30, 20];
array [Talk] of var 1..slots: slot;

constraint :: "first speaker" all_different([slot[Opening], slot[Routing], slot[Proofs]]);
constraint :: "second speaker" slot[Rosters] != slot[Packing];
constraint :: "opening first" forall (t in Talk where t != Opening) (slot[Opening] < slot[t]);

var int: waiting = sum (t in Talk) (audience[t] * slot[t]);
solve minimize waiting;

output ["\(t) in slot \(slot[t])\n" | t in Talk];
