from fzn_hcsp.learning.analysis import Analysis as Analysis
