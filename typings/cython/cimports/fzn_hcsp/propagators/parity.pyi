from fzn_hcsp.propagators.parity import post_parity as post_parity
