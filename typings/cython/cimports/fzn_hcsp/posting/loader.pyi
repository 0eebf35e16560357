from fzn_hcsp.posting.loader import load as load
