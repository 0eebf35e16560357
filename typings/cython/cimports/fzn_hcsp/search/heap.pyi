from fzn_hcsp.search.heap import Heap as Heap
