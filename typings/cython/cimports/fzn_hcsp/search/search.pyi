from fzn_hcsp.search.search import Search as Search
