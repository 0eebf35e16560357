"""`inverse(f, g, the first index of f, that of g)`: f[i] = j exactly when g[j] = i."""

import cython
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import ALWAYS, View, equals, guard_literal, opposite
from cython.cimports.fzn_hcsp.model.arguments import Assignment
from cython.cimports.fzn_hcsp.native import check_signals, vector
from cython.cimports.fzn_hcsp.posting.alldifferent import count_from_zero, post_all_different
from cython.cimports.fzn_hcsp.posting.arguments import Posting


def post(c: Posting) -> None:
    f, g = c.views(0), c.views(1)
    f = count_from_zero(c.engine, f, c.constant(3))
    _channel(c.engine, f, count_from_zero(c.engine, g, c.constant(2)))
    post_all_different(c.engine, f, c.record.consistency, c.explains_by_obstacles)


def holds(c: Assignment) -> bool:
    f, g, first_of_f, first_of_g = c.values(0), c.values(1), c.constant(2), c.constant(3)
    for index in range(f.size()):
        if not 0 <= f[index] - first_of_g < g.size():
            return False
        if g[f[index] - first_of_g] != first_of_f + index:
            return False
    return f.size() == g.size()


@cython.cfunc
@cython.exceptval(-1)
def _channel(engine: Engine, f: vector[View], g: vector[View]) -> cython.int:
    """Two binary signed clauses for each pair."""
    if f.size() != g.size():
        engine.require(guard_literal(ALWAYS ^ 1))
    for i in range(f.size()):
        check_signals()
        for j in range(g.size()):
            engine.require_either(opposite(equals(f[i], j)), equals(g[j], i))
            engine.require_either(equals(f[i], j), opposite(equals(g[j], i)))
    return 0
