from fzn_hcsp.formats.scanner import Scanner as Scanner
