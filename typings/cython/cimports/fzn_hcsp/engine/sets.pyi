from fzn_hcsp.engine.sets import restrict_to as restrict_to
from fzn_hcsp.engine.sets import surely_within as surely_within
from fzn_hcsp.engine.sets import witness as witness
from fzn_hcsp.engine.sets import witness_at as witness_at
