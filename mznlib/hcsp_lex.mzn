% Reified lexicographic order. MiniZinc's own makes `b` an alias: see `hcsp_tie`.
predicate hcsp_lex_reif(array [int] of var int: xs, array [int] of var int: ys, bool: if_equal,
                        var bool: b) =
  let {
    array [int] of var int: x = array1d(xs);
    array [int] of var int: y = array1d(ys);
    int: n = min(length(x), length(y));
    array [1..n + 1] of var bool: holds_from;
  } in
  holds_from[n + 1] = (length(x) < length(y) + if_equal) /\
  forall (i in 1..n) (
    hcsp_tie(holds_from[i], x[i] <= y[i] /\ (x[i] < y[i] \/ holds_from[i + 1]))
  ) /\
  hcsp_tie(b, holds_from[1]);
