% Replaces MiniZinc's own file. The body of `fzn_strictly_increasing_int_opt` serves in every
% context.
