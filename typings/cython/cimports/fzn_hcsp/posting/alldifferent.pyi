from fzn_hcsp.posting.alldifferent import post_all_different as post_all_different
from fzn_hcsp.posting.alldifferent import post_distinct as post_distinct
