predicate fzn_inverse_opt(array [int] of var opt int: f, array [int] of var opt int: invf) =
  forall(item in f)(absent(item) \/ deopt(item) in index_set(invf)) /\
  forall(item in invf)(absent(item) \/ deopt(item) in index_set(f)) /\
  forall(i in index_set(f), j in index_set(invf))(
    (occurs(f[i]) /\ deopt(f[i]) = j) <-> (occurs(invf[j]) /\ deopt(invf[j]) = i));
