% Every place is in the set that it names, and the sets have no other members.
predicate fzn_int_set_channel_reif(array [int] of var int: ints,
                                   array [int] of var set of int: sets, var bool: b) =
  let {
    var int: members = sum(places in sets)(card(places));
    var int: matches = sum(j in index_set(sets), i in index_set(ints) intersect ub(sets[j]))(
      ints[i] = j /\ i in sets[j]);
  } in hcsp_tie(b, members = length(ints) /\ matches = length(ints));
