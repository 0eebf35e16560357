from fzn_hcsp.formats.domains import domain_of as domain_of
from fzn_hcsp.formats.domains import restrict as restrict
