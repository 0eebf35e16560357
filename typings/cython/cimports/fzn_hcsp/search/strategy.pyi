from fzn_hcsp.search.strategy import Strategy as Strategy
