include "fzn_seq_precede_chain_int_reif.mzn";
include "fzn_value_precede_int.mzn";

% Each pair of values watches every variable. Beyond this many watches, a running maximum is used.
int: hcsp_max_precedence_watches = 100000;

predicate fzn_seq_precede_chain_int(array [int] of var int: xs) =
  let {
    int: n = length(xs);
    int: last = max([0] ++ [if has_bounds(x) then min(ub(x), n) else n endif | x in xs]);
  } in
    if last * n > hcsp_max_precedence_watches then
      fzn_seq_precede_chain_int_reif(xs, true)
    else
      forall(x in xs)(x <= last) /\
      forall(value in 2..last)(hcsp_value_precede(value - 1, value, xs))
    endif;
