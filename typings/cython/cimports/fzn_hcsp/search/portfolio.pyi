from fzn_hcsp.search.portfolio import Portfolio as Portfolio
