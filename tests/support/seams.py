"""Propagators that use the engine's seams, and a global that the package lacks.

`support.probing` compiles it. A view is (signed variable, offset).
"""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import Range, Var, View, equals, opposite
from cython.cimports.fzn_hcsp.model.arguments import Assignment
from cython.cimports.fzn_hcsp.model.types import variable
from cython.cimports.fzn_hcsp.native import INFINITY, i32, i64, vector
from cython.cimports.fzn_hcsp.posting.arguments import Posting
from cython.cimports.fzn_hcsp.search.search import Search
from cython.cimports.fzn_hcsp.search.types import Outcome


def post(c: Posting):
    x, y = c.view(0), c.view(1)
    Apart(c.engine, (x.var, x.offset), (y.var, y.offset))


def holds(c: Assignment):
    return c.value(0) != c.value(1)


@cython.cclass
class Apart(Propagator):
    """x != y. A reason's data is the place in `records` of the fixed side and its value."""

    x: View
    y: View
    runs: i64  # trailed
    events = cython.declare(i64, visibility="readonly")
    backtracks = cython.declare(list, visibility="readonly")  # level, runs, whether x is fixed

    def __init__(self, engine: Engine, x, y):
        self.x, self.y, self.backtracks = View(x[0], x[1]), View(y[0], y[1]), []
        engine.watch_domain(self, self.x.var, 0)
        engine.watch_domain(self, self.y.var, 0)
        engine.watch_backtracking(self)
        engine.add(self)

    @cython.cfunc
    def notify(self, d: Domains, tag: i64, amount: i64) -> cython.bint:
        self.events += 1
        return True

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        d.save(cython.address(self.runs))
        self.runs += 1
        if d.is_fixed(self.x) or d.is_fixed(self.y):
            is_x: cython.bint = d.is_fixed(self.x)
            value: i64 = d.ub(self.x if is_x else self.y)
            place: i32 = d.records.size()
            d.records.push_back(is_x)
            d.records.push_back(value)
            d.remove(self.y if is_x else self.x, value, self.reason(place))
            self.retire(d)

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        fixed: View = self.x if d.records[data] else self.y
        d.because_lb(fixed, d.records[data + 1])
        d.because_ub(fixed, d.records[data + 1])

    @cython.cfunc
    def backtrack(self, d: Domains) -> cython.void:
        self.backtracks.append((d.level(), self.runs, bool(d.is_fixed(self.x))))


@cython.cclass
class Idle(Propagator):
    """It lacks `propagate`."""

    x: View

    def __init__(self, engine: Engine, x):
        self.x = View(x[0], x[1])
        engine.watch_fixing(self, self.x.var, 0)
        engine.add(self)


@cython.cclass
class Mute(Idle):
    """It refuses every value of x, and lacks `explain`."""

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        if d.is_fixed(self.x):
            d.fail(self.reason(0))


def record_count(engine: Engine):
    return engine.domains.records.size()


def drop_retired(engine: Engine):
    """As a reduction does. Returns how many subscriptions are left."""
    no_bits = cython.declare(vector[Var])
    engine.discard([], no_bits)
    total = 0
    for event in range(engine.subscriptions.size()):
        total += engine.subscriptions[event].size()
    return total


@cython.cclass
class GrowingSearch:
    """A search that is back at the root after each solution."""

    search: Search
    engine = cython.declare(Engine, visibility="readonly")

    def __init__(self, model, settings):
        self.search = Search(model, settings)
        self.engine = self.search.engine

    def view(self, number: i32):
        x = self.search.variables.view(variable(number))
        return x.var, x.offset

    def new_variable(self, lo: i64, hi: i64):
        x = self.search.new_variable(lo, hi)
        return x.var, x.offset

    def add_clause(self, literals):
        """A literal is (view, value, whether they are equal)."""
        for (var, offset), value, is_equal in literals:
            literal = equals(View(var, offset), value)
            self.engine.clauses.disjoin(literal if is_equal else opposite(literal))
        self.engine.clauses.add(self.engine.domains)

    def solve(self, views):
        """Their values in some solution, or None."""
        if self.search.run(INFINITY // 2, INFINITY // 2) != Outcome.SOLVED:
            return None
        values = []
        for var, offset in views:
            assert self.engine.domains.is_fixed(View(var, offset))
            values.append(self.engine.domains.ub(View(var, offset)))
        self.search.rewind()
        return tuple(values)

    def learned(self):
        """How many clauses and words of terms it holds, and how often it has deleted some."""
        database = self.search.analysis.database
        return database.learned.size(), database.term_store.words, database.reductions
