from fzn_hcsp.posting.witness import Witness as Witness
