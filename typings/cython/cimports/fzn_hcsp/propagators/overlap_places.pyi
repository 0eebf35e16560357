from fzn_hcsp.propagators.overlap_places import Places as Places
