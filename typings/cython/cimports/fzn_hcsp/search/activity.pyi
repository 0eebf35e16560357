from fzn_hcsp.search.activity import Activity as Activity
