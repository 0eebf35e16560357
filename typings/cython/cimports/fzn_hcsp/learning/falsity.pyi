from fzn_hcsp.learning.falsity import explain_false as explain_false
from fzn_hcsp.learning.falsity import false_since as false_since
from fzn_hcsp.learning.falsity import would_propagate as would_propagate
