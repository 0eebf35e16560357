from fzn_hcsp.proof.scheduling import may_share as may_share
from fzn_hcsp.proof.scheduling import may_take_turns as may_take_turns
