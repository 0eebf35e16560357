from fzn_hcsp.model.presolve import Presolve as Presolve
