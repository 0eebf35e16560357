from fzn_hcsp.proof.permutations import may_differ as may_differ
from fzn_hcsp.proof.permutations import may_intersect as may_intersect
from fzn_hcsp.proof.permutations import may_invert as may_invert
from fzn_hcsp.proof.permutations import may_tour as may_tour
