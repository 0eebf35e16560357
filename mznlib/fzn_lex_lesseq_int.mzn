predicate hcsp_lex_lesseq(array [int] of var int: x, array [int] of var int: y);

predicate fzn_lex_lesseq_int(array [int] of var int: xs, array [int] of var int: ys) =
  hcsp_lex_lesseq(xs, ys);
