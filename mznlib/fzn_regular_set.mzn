include "fzn_regular.mzn";

predicate fzn_regular_set(array [int] of var int: x, int: Q, set of int: S,
                          array [int, int] of int: d, int: q0, set of int: F) =
  forall(letter in x)(letter in S) /\
  fzn_regular([letter - min(S) + 1 | letter in x], Q, card(index_set_2of2(d)), d, q0, F);
