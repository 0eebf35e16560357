from fzn_hcsp.propagators.differences import Differences as Differences
