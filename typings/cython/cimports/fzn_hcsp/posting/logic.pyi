from fzn_hcsp.posting.logic import post_boolean_comparison as post_boolean_comparison
from fzn_hcsp.posting.logic import post_connective as post_connective
from fzn_hcsp.posting.logic import post_set_in as post_set_in
from fzn_hcsp.posting.logic import post_xor as post_xor
