% Every place is in the set that it names, and the sets have no other members.
predicate fzn_int_set_channel_reif(array [int] of var int: x, array [int] of var set of int: y,
                                   var bool: b) =
  let {
    var int: members = sum(places in y)(card(places));
    var int: matches = sum(j in index_set(y), i in index_set(x) intersect ub(y[j]))(
      x[i] = j /\ i in y[j]);
  } in b <-> members = length(x) /\ matches = length(x);
