from fzn_hcsp.propagators.linear import post_linear as post_linear
