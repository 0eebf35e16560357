from fzn_hcsp.propagators.element import post_element as post_element
