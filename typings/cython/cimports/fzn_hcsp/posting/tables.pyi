from fzn_hcsp.posting.tables import post_regular as post_regular
from fzn_hcsp.posting.tables import post_table as post_table
