from fzn_hcsp.learning.cuts import Adder as Adder
from fzn_hcsp.learning.cuts import coefficient_of as coefficient_of
from fzn_hcsp.learning.cuts import is_clause as is_clause
