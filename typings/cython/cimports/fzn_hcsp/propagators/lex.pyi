from fzn_hcsp.propagators.lex import post_lex as post_lex
