from fzn_hcsp.propagators.lookup import Table as Table
from fzn_hcsp.propagators.lookup import post_lookup as post_lookup
