from fzn_hcsp.posting.overlaps import post_overlaps as post_overlaps
