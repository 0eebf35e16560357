from fzn_hcsp.propagators.alldifferent_domain import post_regin as post_regin
