from fzn_hcsp.posting.loader import load as load
from fzn_hcsp.posting.loader import load_plainly as load_plainly
