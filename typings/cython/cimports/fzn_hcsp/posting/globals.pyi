from fzn_hcsp.posting.globals import post_global as post_global
