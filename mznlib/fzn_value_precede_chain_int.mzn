include "fzn_seq_precede_chain_int.mzn";

% A long chain of consecutive values is a sequence from 1, once all other values count as 0.
predicate fzn_value_precede_chain_int(array [int] of int: T, array [int] of var int: X) =
  if length(T) * length(X) > hcsp_max_precedence_watches /\
     forall(i in index_set(T) where i + 1 in index_set(T))(T[i + 1] = T[i] + 1) then
    let {
      set of int: Chain = min(T)..max(T);
    } in fzn_seq_precede_chain_int([if x in Chain then x - min(Chain) + 1 else 0 endif | x in X])
  else
    forall(i in index_set(T) where i + 1 in index_set(T))(hcsp_value_precede(T[i], T[i + 1], X))
  endif;
