from fzn_hcsp.posting.distinct import post_all_different as post_all_different
from fzn_hcsp.posting.distinct import post_distinct as post_distinct
