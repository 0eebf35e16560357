from fzn_hcsp.search.tree import Tree as Tree
