from fzn_hcsp.learning.hidden import Hidden as Hidden
from fzn_hcsp.learning.hidden import describe_term as describe_term
