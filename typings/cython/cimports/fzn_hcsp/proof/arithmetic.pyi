from fzn_hcsp.proof.arithmetic import may_be_extreme as may_be_extreme
from fzn_hcsp.proof.arithmetic import may_compare as may_compare
from fzn_hcsp.proof.arithmetic import may_compute as may_compute
