"""A window on the engine for tests. `support.probing` compiles it."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import (
    RELEASED,
    IntervalTerm,
    Literal,
    Range,
    Reason,
    Shape,
    Source,
    Summand,
    Term,
    View,
    plain,
)
from cython.cimports.fzn_hcsp.learning.analysis import Analysis
from cython.cimports.fzn_hcsp.learning.premise_relaxation import relax
from cython.cimports.fzn_hcsp.learning.term_store import describe_term
from cython.cimports.fzn_hcsp.learning.types import ConflictNode
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel, Solution
from cython.cimports.fzn_hcsp.model.types import variable
from cython.cimports.fzn_hcsp.native import INFINITY, ceil_div, floor_div, i32, i64, vector
from cython.cimports.fzn_hcsp.optimise.incumbent import Incumbent
from cython.cimports.fzn_hcsp.optimise.strategy import Strategy
from cython.cimports.fzn_hcsp.posting.loader import load

from fzn_hcsp.optimise.core_guided import CoreGuidedSearch
from fzn_hcsp.search.search import Search


def quotients(dividend: i64, divisor: i64):
    return floor_div(dividend, divisor), ceil_div(dividend, divisor)


def least_cost_by_cores(model: FlatModel, settings, known: Solution):
    """With no other search beside it, which would find what this one loses."""
    search, incumbent = Search(model, settings), Incumbent()
    incumbent.adopt(known, search)
    cores: Strategy = CoreGuidedSearch(search, incumbent)
    while incumbent.bound < incumbent.cost and not cores.is_done:
        cores.advance(1000)
    return incumbent.cost


@cython.cclass
class Probe:
    """A range is (signed variable, lo, hi), as in the engine."""

    engine = cython.declare(Engine, visibility="readonly")
    d: Domains
    analysis: Analysis
    end: i32  # of the model's variables
    views = cython.declare(list, visibility="readonly")  # (var, offset), by model variable

    def __init__(self, model: FlatModel, settings, extend=None):
        """`extend` is given the loaded `Variables`, and may add to the engine."""
        self.engine = Engine()
        self.d = self.engine.domains
        variables = load(model, self.engine, settings)
        if extend is not None:
            extend(variables)
        self.views = []
        for number in range(model.variables.size()):
            x = variables.view(variable(number))
            self.views.append((x.var, x.offset))
        self.end = self.d.upper.size()
        self.analysis = Analysis(self.engine, 5, settings.learning == "combine")

    def variables(self):
        return range(0, self.end, 2)

    def bounds(self, var: i32):
        return self.d.lb(plain(var)), self.d.ub(plain(var))

    def values(self, var: i32):
        found = []
        value = self.d.lb(plain(var))
        while value != INFINITY:
            found.append(value)
            value = self.d.next_value(plain(var), value + 1)
        return found

    def size(self, var: i32):
        return self.d.size(plain(var))

    def had(self, var: i32, value: i64, at: i32):
        return self.d.had(plain(var), value, at)

    def level(self):
        return self.d.level()

    def position(self):
        return self.d.changes.size()

    def decide(self, var: i32, lo: i64, hi: i64, inside: bool = True):
        self.d.open_level()
        self.d.impose(Literal(var, inside, lo, hi), Reason(Source.DECISION, 0))

    def propagate(self):
        while self.engine.propagate():
            if not self.engine.is_creeping:
                return True
        return False

    def backtrack(self, level: i32):
        self.engine.backtrack(level)

    def changes(self):
        """What each change asked for, and whether it has an explanation."""
        end = self.d.failed_at if self.d.failed else self.d.changes.size()
        found = []
        for change in self.d.changes:
            asked = change.var, change.lo, change.hi if change.is_hole else INFINITY
            found.append((asked, change.hi, change.reason.source != Source.DECISION))
        return found[:end]

    def explain(self, position: i32, lo: i64, hi: i64):
        change = self.d.changes[position]
        self.engine.explain(Range(change.var, lo, hi), change.reason, position)
        return self._take_premises()

    def explain_failure(self):
        self.engine.explain_failure()
        return self._take_premises()

    def _take_premises(self):
        found = [(fact.var, fact.lo, fact.hi) for fact in self.d.premises]
        self.d.premises.clear()
        return found

    def relax(self, facts):
        """The positions of the changes that the facts rest on."""
        nodes = cython.declare(vector[ConflictNode])
        for var, lo, hi in facts:
            self.d.premises.push_back(Range(var, lo, hi))
        relax(self.d, cython.address(nodes))
        return sorted({node.position for node in nodes})

    def analyse(self):
        """The disjuncts learned from the failure, and the conflict and asserting levels."""
        self.analysis.analyse(0)
        learned = self.analysis.learned
        return learned.describe(), learned.conflict_level, learned.asserting_level

    def learn(self):
        self.engine.backtrack(self.analysis.learned.asserting_level)
        self.analysis.learned.learn()

    def reduce_if_due(self):
        self.analysis.database.reduce_if_due()
        for saved in self.d.saved:
            assert saved.place[0] != RELEASED, "backtracking would write to a deleted propagator"

    def combine(self, first, second, pivot: i32):
        """The rule's number, and its result's disjuncts. Terms are given as they are described."""
        terms = cython.declare(vector[Term])
        terms.resize(3)
        _fill(cython.address(terms[0]), first)
        _fill(cython.address(terms[1]), second)
        at = self.d.changes.size()
        rule = self.analysis.inference.combine(
            terms.data(), terms.data() + 1, pivot, at, terms.data() + 2
        )
        literals = [("range", [(var, 0)], (lo, hi)) for var, lo, hi in self._take_premises()]
        return rule, [*literals, describe_term(terms.data() + 2)]


@cython.cfunc
def _fill(term: cython.pointer[Term], description):
    kind, pairs, numbers = description
    if kind == "interval":
        (low, low_offset), (high, high_offset) = pairs
        term.shape = Shape.INTERVAL
        term.interval = IntervalTerm(
            View(low, low_offset), View(high, high_offset), numbers[0], numbers[1]
        )
        return
    term.shape = Shape.LINEAR if kind == "linear" else Shape.PARITY
    term.limit = numbers[0]
    for var, coefficient in pairs:
        term.summands.push_back(Summand(coefficient, var))
