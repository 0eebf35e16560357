from fzn_hcsp.propagators.circuit import post_tour as post_tour
