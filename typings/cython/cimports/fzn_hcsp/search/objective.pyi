from fzn_hcsp.search.objective import objective_as_sum as objective_as_sum
