from fzn_hcsp.formats.constraints import Constraints as Constraints
