from fzn_hcsp.formats.expressions import Expressions as Expressions
from fzn_hcsp.formats.expressions import mismatch as mismatch
