from fzn_hcsp.propagators.pacing import Paced as Paced
