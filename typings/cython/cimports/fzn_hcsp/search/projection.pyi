from fzn_hcsp.search.projection import Projection as Projection
