from fzn_hcsp.propagators.equality import are_apart as are_apart
from fzn_hcsp.propagators.equality import copy_domain as copy_domain
from fzn_hcsp.propagators.equality import explain_apart as explain_apart
from fzn_hcsp.propagators.equality import explain_copy as explain_copy
from fzn_hcsp.propagators.equality import post_equal as post_equal
from fzn_hcsp.propagators.equality import term_of_copy as term_of_copy
