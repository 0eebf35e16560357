from fzn_hcsp.search.values import choose_value as choose_value
