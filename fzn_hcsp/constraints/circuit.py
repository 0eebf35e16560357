"""`circuit(successors, the number of the first node)`, and `subcircuit` with the same."""

import cython
from cython.cimports.fzn_hcsp.engine.types import equals, opposite
from cython.cimports.fzn_hcsp.model.arguments import Assignment
from cython.cimports.fzn_hcsp.native import i32, i64
from cython.cimports.fzn_hcsp.posting.alldifferent import count_from_zero, post_all_different
from cython.cimports.fzn_hcsp.posting.arguments import Posting
from cython.cimports.fzn_hcsp.propagators.graph.circuit import post_tour

from fzn_hcsp.model.registry import relation_of

SUBCIRCUIT = cython.declare(i32, relation_of("subcircuit"))


def post(c: Posting) -> None:
    engine = c.engine
    successors = count_from_zero(engine, c.views(0), c.constant(1))
    for node in range(0 if c.record.relation == SUBCIRCUIT else successors.size()):
        engine.require(opposite(equals(successors[node], node)))
    if not engine.domains.failed:
        post_all_different(engine, successors, c.record.consistency, c.explains_by_obstacles)
        post_tour(engine, successors)


def holds(c: Assignment) -> bool:
    """One cycle through all the nodes that are not their own successor."""
    successors, first = c.values(0), c.constant(1)
    start: i64 = 0
    members: i32 = 0
    for index in range(successors.size()):
        if not 0 <= successors[index] - first < successors.size():
            return False
        if successors[index] - first != index:
            start, members = index, members + 1
        elif c.record.relation != SUBCIRCUIT:
            return False
    node = start
    for step in range(members):
        node = successors[node] - first
        if node == start:
            return step + 1 == members
    return members == 0
