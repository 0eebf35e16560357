from fzn_hcsp.posting.cliques import Disequalities as Disequalities
