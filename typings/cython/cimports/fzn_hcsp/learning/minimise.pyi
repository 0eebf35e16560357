from fzn_hcsp.learning.minimise import Minimiser as Minimiser
