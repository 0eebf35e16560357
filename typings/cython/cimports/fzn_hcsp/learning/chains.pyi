from fzn_hcsp.learning.chains import chain as chain
from fzn_hcsp.learning.chains import is_link as is_link
