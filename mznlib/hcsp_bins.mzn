% For packing optional items. MiniZinc 2.10's own decompositions need arrays that start at 1.

function var int: hcsp_load(int: place, array [int] of var opt int: bin,
                            array [int] of int: weight) =
  sum(i in index_set(bin))(weight[i] * (bin[i] = place));

predicate hcsp_is_placed(array [int] of var opt int: bin, set of int: Places) =
  forall(item in bin)(absent(item) \/ deopt(item) in Places);
