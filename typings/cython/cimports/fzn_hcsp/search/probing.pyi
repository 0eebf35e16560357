from fzn_hcsp.search.probing import Prober as Prober
