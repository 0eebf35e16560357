from fzn_hcsp.engine.holes import count_holes as count_holes
from fzn_hcsp.engine.holes import hole_at as hole_at
from fzn_hcsp.engine.holes import mend as mend
from fzn_hcsp.engine.holes import open_holes as open_holes
from fzn_hcsp.engine.holes import punch as punch
from fzn_hcsp.engine.holes import scan as scan
