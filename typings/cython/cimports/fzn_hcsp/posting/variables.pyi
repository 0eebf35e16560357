from fzn_hcsp.posting.variables import Variables as Variables
