% This file replaces MiniZinc's own, so it declares every builtin that version 2.1 added.

predicate float_in(var float: x, float: lo, float: hi);
predicate float_in_reif(var float: x, float: lo, float: hi, var bool: b);
predicate float_dom(var float: x, array [int] of float: ends);
predicate float_dom_reif(var float: x, array [int] of float: ends, var bool: b);
