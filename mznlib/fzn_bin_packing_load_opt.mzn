include "hcsp_bins.mzn";

predicate fzn_bin_packing_load_opt(array [int] of var int: load, array [int] of var opt int: bin,
                                   array [int] of int: weight) =
  hcsp_is_placed(bin, index_set(load)) /\
  forall(place in index_set(load))(hcsp_load(place, bin, weight) = load[place]);
