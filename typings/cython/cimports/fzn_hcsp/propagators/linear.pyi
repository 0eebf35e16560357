from fzn_hcsp.propagators.linear import lift as lift
from fzn_hcsp.propagators.linear import post_linear as post_linear
