include "hcsp_bins.mzn";

predicate fzn_bin_packing_capa_opt(array [int] of int: capacity, array [int] of var opt int: bin,
                                   array [int] of int: weight) =
  hcsp_is_placed(bin, index_set(capacity)) /\
  forall(place in index_set(capacity))(hcsp_load(place, bin, weight) <= capacity[place]);
