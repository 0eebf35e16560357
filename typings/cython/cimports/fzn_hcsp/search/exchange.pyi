from fzn_hcsp.search.exchange import Exchange as Exchange
