"""Every constraint `guard -> a + b <= limit` over two signed variables, in one propagator.

Bounds flow along contiguous lists of edges, a round at a time, as in Bellman-Ford.
"""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import (
    ALWAYS,
    Guard,
    Range,
    Reason,
    Term,
    TermRole,
    Var,
    View,
    plain,
    set_at_most,
)
from cython.cimports.fzn_hcsp.native import i8, i32, i64, vector
from cython.cimports.fzn_hcsp.propagators.types import Difference, Edge


@cython.cclass
class Differences(Propagator):
    """A reason's data is twice the constraint's index, plus 1 if its guard was refuted."""

    constraints: vector[Difference]
    edges: vector[vector[Edge]]  # by source
    pending: vector[i64]  # sources whose bound fell; ~index for a constraint that came into force
    is_pending: vector[i8]  # by source
    is_watched: vector[i8]
    free_indices: vector[i32]

    def __init__(self) -> None:
        self.may_creep = True

    def post(self, engine: Engine, guard: Guard, a: Var, b: Var, limit: i64) -> i32:
        """Returns its index. The variables differ, and `limit` is within twice MAX_VALUE."""
        if self.free_indices.empty():
            self.free_indices.push_back(self.constraints.size())
            self.constraints.resize(self.constraints.size() + 1)
        index = self.free_indices.back()
        self.free_indices.pop_back()
        self.constraints[index] = Difference(limit, a, b, guard)
        _add_edge(self, engine, a ^ 1, Edge(limit, b, guard, index))
        _add_edge(self, engine, b ^ 1, Edge(limit, a, guard, index))
        engine.watch_ub(self, guard, ~index)
        self.pending.push_back(~index)
        engine.schedule(self)
        return index

    def revisit(self, engine: Engine, index: i32, floor: i32) -> cython.void:
        """`Engine.revisit`, for one constraint."""
        engine.revisit(self, ~index, floor)

    def refutation(self, index: i32) -> Reason:
        return self.reason(2 * index + 1)

    def discard(self, indices: vector[i32]) -> cython.void:
        """Removes constraints that are no reason. The caller sees to their guards' subscribers."""
        for index in indices:
            self.constraints[index].guard = ALWAYS ^ 1
            self.free_indices.push_back(index)
        for source in range(self.edges.size()):
            kept: i32 = 0
            for edge in self.edges[source]:
                if self.constraints[edge.constraint].guard != ALWAYS ^ 1:
                    self.edges[source][kept] = edge
                    kept += 1
            self.edges[source].resize(kept)

    @cython.cfunc
    def notify(self, d: Domains, tag: i64, amount: i64) -> bool:
        if tag >= 0:
            if self.is_pending[tag]:
                return True
            self.is_pending[tag] = True
        self.pending.push_back(tag)
        return True

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        for tag in self.pending:
            if tag >= 0:
                self.is_pending[tag] = False
                if not d.failed:
                    bound = d.upper[tag]
                    for edge in self.edges[tag]:
                        _relax(self, d, edge, bound)
            elif not d.failed:
                c = self.constraints[~tag]
                _relax(self, d, Edge(c.limit, c.b, c.guard, ~tag), d.upper[c.a ^ 1])
                _relax(self, d, Edge(c.limit, c.a, c.guard, ~tag), d.upper[c.b ^ 1])
        self.pending.clear()

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        c = self.constraints[data >> 1]
        if data & 1:
            _explain_excess(d, c, at)
            return
        d.because_lb(plain(c.b if fact.var == c.a else c.a), c.limit - fact.lo + 1)
        if c.guard != ALWAYS:
            d.because_holds(c.guard)

    @cython.cfunc
    def term_behind(
        self, d: Domains, fact: Range, data: i32, at: i32, term: cython.pointer[Term]
    ) -> i32:
        c = self.constraints[data >> 1]
        set_at_most(term, plain(c.a), View(c.b ^ 1, c.limit))
        if data & 1:
            return TermRole.REFUTED
        d.because_holds(c.guard)
        return TermRole.PROPAGATED

    @cython.cfunc
    def guard_behind(self, data: i32) -> Guard:
        return self.constraints[data >> 1].guard


@cython.cfunc
def _add_edge(differences: Differences, engine: Engine, source: Var, edge: Edge) -> cython.void:
    if source >= differences.edges.size():
        differences.edges.resize(source + 1)
        differences.is_pending.resize(source + 1)
        differences.is_watched.resize(source + 1)
    if not differences.is_watched[source]:
        differences.is_watched[source] = True
        engine.watch_ub(differences, source, source)
    differences.edges[source].push_back(edge)


@cython.cfunc
@cython.inline
def _relax(differences: Differences, d: Domains, edge: Edge, source_bound: i64) -> cython.void:
    bound = source_bound + edge.weight
    if bound >= d.upper[edge.target]:
        return
    if d.holds(edge.guard):
        d.lower_upper(edge.target, bound, differences.reason(2 * edge.constraint))
    elif bound < d.lb(plain(edge.target)):
        d.make_hold(edge.guard ^ 1, differences.refutation(edge.constraint))


@cython.cfunc
def _explain_excess(d: Domains, c: Difference, at: i32) -> cython.void:
    """The two lower bounds pass the limit. They share what there is to spare."""
    a, b = plain(c.a), plain(c.b)
    lb_a, lb_b = d.lb_at(a, at), d.lb_at(b, at)
    spare = lb_a + lb_b - c.limit - 1
    if lb_a - spare <= d.root_lb(a):
        lb_a = d.root_lb(a)
    elif lb_b - spare <= d.root_lb(b):
        lb_a = c.limit + 1 - d.root_lb(b)
    else:
        lb_a -= spare >> 1
    d.because_lb(a, lb_a)
    d.because_lb(b, c.limit + 1 - lb_a)
