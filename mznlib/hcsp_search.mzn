% The search annotations that differ from MiniZinc's own.

% Runs each of `search` to its end, in the order in which `select` picks the variables of `x`.
annotation priority_search(array [int] of var int: x, array [int] of ann: search, ann: select,
                           ann: explore);

% MiniZinc 2.10 sends `set_search` and `warm_start` through its `mzn_internal_` functions. Those
% warn about sets of an enum, and stop with an error if two index sets differ. These overloads are
% chosen in their place, and the solver reads `hcsp_NAME` as `NAME`.
annotation hcsp_set_search(array [int] of var set of $$E: x, ann: select, ann: choice,
                           ann: explore);
function ann: mzn_internal_set_search(array [int] of var set of $$E: x, ann: select, ann: choice,
                                      ann: explore) =
  hcsp_set_search(array1d(x), select, choice, explore);

annotation hcsp_warm_start(array [int] of var bool: x, array [int] of bool: v);
annotation hcsp_warm_start(array [int] of var $$E: x, array [int] of $$E: v);
annotation hcsp_warm_start(array [int] of var set of $$E: x, array [int] of set of $$E: v);
function ann: mzn_internal_warm_start(array [int] of var bool: x, array [int] of bool: v) =
  hcsp_warm_start(array1d(x), array1d(v));
function ann: mzn_internal_warm_start(array [int] of var $$E: x, array [int] of $$E: v) =
  hcsp_warm_start(array1d(x), array1d(v));
function ann: mzn_internal_warm_start(array [int] of var set of $$E: x,
                                      array [int] of set of $$E: v) =
  hcsp_warm_start(array1d(x), array1d(v));
