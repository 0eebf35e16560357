include "fzn_regular.mzn";

predicate fzn_regular_set(array [int] of var int: xs, int: Q, set of int: S,
                          array [int, int] of int: d, int: q0, set of int: F) =
  forall(letter in xs)(letter in S) /\
  fzn_regular([letter - min(S) + 1 | letter in xs], Q, card(index_set_2of2(d)), d, q0, F);

% MiniZinc declares this deprecated name whenever the file is included, and 2.10 needs its body.
predicate fzn_regular(array [int] of var int: xs, int: Q, set of int: S,
                      array [int, int] of int: d, int: q0, set of int: F) =
  fzn_regular_set(xs, Q, S, d, q0, F);
