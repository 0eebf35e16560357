from fzn_hcsp.proof.reader import Reader as Reader
