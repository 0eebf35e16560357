predicate hcsp_disjunctive(array [int] of var int: s, array [int] of var int: d);

% Up to this many tasks, each pair has a Boolean for its order, to branch and learn on.
int: hcsp_max_ordered_tasks = 200;

predicate fzn_disjunctive_strict(array [int] of var int: s, array [int] of var int: d) =
  if length(s) <= hcsp_max_ordered_tasks then
    hcsp_disjunctive(s, d) /\
    forall(i, j in index_set(s) where i < j)(s[i] + d[i] <= s[j] \/ s[j] + d[j] <= s[i])
  else
    hcsp_disjunctive(s, d) :: bounds
  endif;
