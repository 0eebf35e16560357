from fzn_hcsp.propagators.alldifferent_pacing import Paced as Paced
