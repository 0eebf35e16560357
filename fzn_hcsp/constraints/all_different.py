"""`all_different(xs)`, and `all_different_except(xs, the set of values that may repeat)`."""

import cython
from cython.cimports.fzn_hcsp.model.arguments import Assignment
from cython.cimports.fzn_hcsp.model.ranges import in_set
from cython.cimports.fzn_hcsp.model.types import Span
from cython.cimports.fzn_hcsp.native import i32, sort
from cython.cimports.fzn_hcsp.posting.alldifferent import post_distinct
from cython.cimports.fzn_hcsp.posting.arguments import Posting

from fzn_hcsp.model.registry import relation_of

EXCEPT = cython.declare(i32, relation_of("all_different_except"))


def post(c: Posting) -> None:
    post_distinct(c.variables, c.record, c.explains_by_obstacles)


def holds(c: Assignment) -> bool:
    values = c.values(0)
    excepted = c.array(1) if c.record.relation == EXCEPT else Span(0, 0)
    sort(values.begin(), values.end())
    for index in range(1, values.size()):
        if values[index - 1] == values[index] and not in_set(c.model, excepted, values[index]):
            return False
    return True
