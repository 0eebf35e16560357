from fzn_hcsp.posting.partitions import Partitions as Partitions
