% The builtins that hcsp-py adds to FlatZinc's.

% `a <-> b`, with neither an alias of the other. MiniZinc 2.6.4 loses a Boolean's value along a
% chain of aliases, and crashes on printing one that is defined by itself.
predicate hcsp_tie(var bool: a, var bool: b) = bool_eq_reif(a, b, true);

% No `_imp` predicate is declared, though the solver reads them all. Before version 2.8.4, MiniZinc
% would use them with the wrong polarity inside a negated inequality, and so change the model.
% It does the same to clauses, which no library can prevent: docs/reference/minizinc-versions.md.

include "hcsp_search.mzn";
