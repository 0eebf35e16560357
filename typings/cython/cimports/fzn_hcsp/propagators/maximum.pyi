from fzn_hcsp.propagators.maximum import post_reached as post_reached
