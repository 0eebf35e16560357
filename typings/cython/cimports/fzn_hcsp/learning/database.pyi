from fzn_hcsp.learning.database import Database as Database
