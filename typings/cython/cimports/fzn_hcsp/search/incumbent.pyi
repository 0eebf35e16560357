from fzn_hcsp.search.incumbent import Incumbent as Incumbent
