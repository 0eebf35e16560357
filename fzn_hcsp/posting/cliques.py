"""Recovers alldifferent from cliques of `x != y`, greedily and with bounded work."""

import cython
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import ALWAYS, NONE, Var, View, plain
from cython.cimports.fzn_hcsp.model.types import Consistency
from cython.cimports.fzn_hcsp.native import check_signals, count_below, i8, i32, i64, sort, vector
from cython.cimports.fzn_hcsp.posting.alldifferent import post_all_different
from cython.cimports.fzn_hcsp.propagators.linear.disequality import post_not_equal

MIN_CLIQUE = cython.declare(i32, 4)
LOOKUPS_PER_ARC = cython.declare(i64, 20)
FREE_LOOKUPS = cython.declare(i64, 200000)


@cython.cclass
class Disequalities:
    engine: Engine
    arcs: vector[i64]  # each edge both ways, as `_arc` packs them; sorted by `post`
    is_covered: vector[i8]  # by arc: something posted implies it
    starts: vector[i32]  # by variable: its first arc
    clique: vector[Var]
    work_left: i64

    def __init__(self, engine: Engine) -> None:
        self.engine = engine

    def take(self, x: View, y: View) -> bool:
        """Takes charge of `x != y`, if that says that two variables differ."""
        if x.offset != y.offset or (x.var ^ y.var) & 1:
            return False
        self.arcs.push_back(_arc(x.var & ~1, y.var & ~1))
        self.arcs.push_back(_arc(y.var & ~1, x.var & ~1))
        return True

    def post(self, by_obstacles: bool) -> cython.int:
        _index(self)
        items = cython.declare(vector[View])
        for index in range(self.arcs.size()):
            check_signals()
            x, y = cython.cast(Var, self.arcs[index] >> 32), cython.cast(Var, self.arcs[index])
            if x > y or self.is_covered[index]:
                continue
            _grow(self, x, y)
            if self.clique.size() < MIN_CLIQUE or not _is_mostly_new(self):
                self.clique.resize(2)
            _cover(self)
            if self.clique.size() == 2:
                post_not_equal(self.engine, ALWAYS, plain(x), plain(y))
                continue
            items.clear()
            for var in self.clique:
                items.push_back(plain(var))
            post_all_different(self.engine, items, Consistency.DEFAULT, by_obstacles)
        return 0


@cython.cfunc
@cython.inline
def _arc(x: Var, y: Var) -> i64:
    return cython.cast(i64, x) << 32 | y


@cython.cfunc
def _index(graph: Disequalities) -> cython.void:
    sort(graph.arcs.begin(), graph.arcs.end())
    kept: i32 = 0
    for arc in graph.arcs:
        if kept == 0 or graph.arcs[kept - 1] != arc:
            graph.starts.resize((arc >> 33) + 1, kept)
            graph.arcs[kept] = arc
            kept += 1
    graph.arcs.resize(kept)
    graph.starts.push_back(kept)
    graph.is_covered.resize(kept)
    graph.work_left = FREE_LOOKUPS + LOOKUPS_PER_ARC * kept


@cython.cfunc
def _find(graph: Disequalities, x: Var, y: Var) -> i32:
    graph.work_left -= 1
    first, last = graph.starts[x >> 1], graph.starts[(x >> 1) + 1] - 1
    found = first + count_below(graph.arcs.data() + first, last - first, _arc(x, y))
    return found if graph.arcs[found] == _arc(x, y) else NONE


@cython.cfunc
def _grow(graph: Disequalities, x: Var, y: Var) -> cython.void:
    """Neighbours of `x` across an edge that is not covered yet go first."""
    graph.clique.assign(1, x)
    graph.clique.push_back(y)
    for is_covered in range(2 if graph.work_left > 0 else 0):
        for index in range(graph.starts[x >> 1], graph.starts[(x >> 1) + 1]):
            var = cython.cast(Var, graph.arcs[index])
            if graph.is_covered[index] == is_covered and _is_next_to_all(graph, var):
                graph.clique.push_back(var)


@cython.cfunc
def _is_next_to_all(graph: Disequalities, var: Var) -> bool:
    for index in range(1, graph.clique.size()):
        if _find(graph, graph.clique[index], var) == NONE:
            return False
    return True


@cython.cfunc
def _is_mostly_new(graph: Disequalities) -> bool:
    balance: i64 = 0
    for x in graph.clique:
        for y in graph.clique:
            if x < y:
                balance += -1 if graph.is_covered[_find(graph, x, y)] else 1
    return balance >= 0


@cython.cfunc
def _cover(graph: Disequalities) -> cython.void:
    for x in graph.clique:
        for y in graph.clique:
            if x != y:
                graph.is_covered[_find(graph, x, y)] = True
