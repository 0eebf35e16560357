from fzn_hcsp.search.assumptions import Assumptions as Assumptions
