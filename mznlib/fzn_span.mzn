% Tasks that are known to be absent are left out, since MiniZinc miscompiles `<> ~+ x`. There is no
% `<->`, since 2.6.4 loses the value of an optional variable whose `occurs` it unifies with another.
predicate fzn_span(var opt int: span_start, var int: span_duration,
                   array [int] of var opt int: start, array [int] of var int: duration) =
  let {
    set of int: Possible = {i | i in index_set(start) where ub(occurs(start[i])) > 0};
    var bool: has_task = exists(i in Possible)(occurs(start[i]));
  } in
    (occurs(span_start) \/ span_duration = 0) /\
    (occurs(span_start) -> has_task) /\ (has_task -> occurs(span_start)) /\
    if ub(occurs(span_start)) > 0 /\ card(Possible) > 0 then
      min_weak([start[i] | i in Possible]) = span_start /\
      max_weak([start[i] ~+ duration[i] | i in Possible]) = span_start ~+ span_duration
    endif;
