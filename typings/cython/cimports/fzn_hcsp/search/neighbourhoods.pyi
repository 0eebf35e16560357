from fzn_hcsp.search.neighbourhoods import Graph as Graph
from fzn_hcsp.search.neighbourhoods import Picker as Picker
