from fzn_hcsp.model.aliases import Aliases as Aliases
