% Wherever `needs` holds, `gives` holds at an earlier place. It may be negated.
predicate hcsp_is_preceded(array [int] of var bool: gives, array [int] of var bool: needs) =
  let {
    array [int] of var bool: is_given = hcsp_any_before(gives);
  } in forall(i in index_set(needs))(needs[i] <= is_given[i]);

function array [int] of var bool: hcsp_any_before(array [int] of var bool: p) :: promise_total =
  let {
    array [1..length(p) + 1] of var bool: before;
    constraint not before[1] /\ forall(i in index_set(p))(before[i + 1] = (before[i] \/ p[i]));
  } in before;
