from fzn_hcsp.propagators.distinct_minimum import Matching as Matching
from fzn_hcsp.propagators.distinct_minimum import available_from as available_from
