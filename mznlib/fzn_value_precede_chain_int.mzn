include "fzn_seq_precede_chain_int.mzn";

% A long chain of consecutive values is a sequence from 1, once all other values count as 0.
predicate fzn_value_precede_chain_int(array [int] of int: order, array [int] of var int: xs) =
  if length(order) * length(xs) > hcsp_max_precedence_watches /\
     forall(i in index_set(order) where i + 1 in index_set(order))(order[i + 1] = order[i] + 1) then
    let {
      set of int: Chain = min(order)..max(order);
    } in fzn_seq_precede_chain_int([if x in Chain then x - min(Chain) + 1 else 0 endif | x in xs])
  else
    forall(i in index_set(order) where i + 1 in index_set(order))(
      hcsp_value_precede(order[i], order[i + 1], xs))
  endif;
