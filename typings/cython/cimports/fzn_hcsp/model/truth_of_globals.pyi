from fzn_hcsp.model.truth_of_globals import are_disjoint as are_disjoint
from fzn_hcsp.model.truth_of_globals import are_inverse as are_inverse
from fzn_hcsp.model.truth_of_globals import comes_first as comes_first
from fzn_hcsp.model.truth_of_globals import fits_capacity as fits_capacity
from fzn_hcsp.model.truth_of_globals import is_lex_less as is_lex_less
from fzn_hcsp.model.truth_of_globals import is_row as is_row
from fzn_hcsp.model.truth_of_globals import is_run as is_run
from fzn_hcsp.model.truth_of_globals import is_tour as is_tour
