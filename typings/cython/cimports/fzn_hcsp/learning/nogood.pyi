from fzn_hcsp.learning.nogood import Nogood as Nogood
