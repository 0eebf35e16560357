% The walk from the last member first comes back after as many steps as there are members.
predicate fzn_subcircuit_reif(array [int] of var int: xs, var bool: b) =
  if length(xs) = 0 then b else
    let {
      int: n = length(xs);
      array [1..n] of var int: given = [successor - min(index_set(xs)) + 1 | successor in xs];
      array [1..n] of var int: next = [max(1, min(n, successor)) | successor in given];
      var int: members = sum(i in 1..n)(next[i] != i);
      array [0..n] of var 1..n: walk;
    } in
      walk[0] = max([1] ++ [i * (next[i] != i) | i in 1..n]) /\
      forall(k in 1..n)(walk[k] = next[walk[k - 1]]) /\
      hcsp_tie(b, forall(k in 1..n)(
        given[k] in 1..n /\
        (k < members -> walk[k] != walk[0]) /\ (k = members -> walk[k] = walk[0])))
  endif;
