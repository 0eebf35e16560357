predicate fzn_strictly_increasing_int_opt(array [int] of var opt int: xs) =
  if length(xs) > 1 then
    let {
      array [int] of var opt int: items = array1d(xs);
      array [int] of var int: last = hcsp_last_present(items);
    } in forall(i in 2..length(xs))(absent(items[i]) \/ deopt(items[i]) > last[i - 1])
  endif;

% By place: the last value so far, or one below all values.
function array [int] of var int: hcsp_last_present(array [int] of var opt int: x) :: promise_total =
  let {
    int: none = lb_array(x) - 1;
    array [0..length(x)] of var none..ub_array(x): last;
    constraint last[0] = none /\ forall(i in index_set(x))(last[i] = x[i] default last[i - 1]);
  } in last;
