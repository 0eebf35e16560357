from fzn_hcsp.search.phases import Phases as Phases
