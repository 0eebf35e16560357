from fzn_hcsp.posting.distinct import post_distinct as post_distinct
