include "hcsp_bins.mzn";

predicate fzn_bin_packing_opt(int: capacity, array [int] of var opt int: bin,
                              array [int] of int: weight) =
  forall(place in array_union([dom(item default 0) | item in bin]))(
    hcsp_load(place, bin, weight) <= capacity);
