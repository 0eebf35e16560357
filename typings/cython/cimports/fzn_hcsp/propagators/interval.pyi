from fzn_hcsp.propagators.interval import explain_interval as explain_interval
from fzn_hcsp.propagators.interval import post_interval as post_interval
