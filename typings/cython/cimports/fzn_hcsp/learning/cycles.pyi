from fzn_hcsp.learning.cycles import find_cycle as find_cycle
