from fzn_hcsp.formats.expressions import Expressions as Expressions
from fzn_hcsp.formats.expressions import type_name as type_name
