from fzn_hcsp.posting.sums import Sum as Sum
