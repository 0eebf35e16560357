% The place, from 1, of the first condition that holds. That of an `else` always does.
function var int: hcsp_branch(array [int] of var bool: conditions) :: promise_total =
  let { array [int] of var bool: holds = array1d(conditions); int: last = length(holds) } in
  if last = 2 /\ lb(bool2int(holds[2])) = 1 then 2 - bool2int(holds[1])
  else
    let {
      var 1..last: place;
      constraint forall (i in 1..last) ((place = i -> holds[i]) /\ (holds[i] -> place <= i));
    } in place
  endif;
