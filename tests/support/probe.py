"""A window on the engine for tests. `support.probing` compiles it."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import Literal, Range, Reason, Source, plain
from cython.cimports.fzn_hcsp.learning.analysis import Analysis
from cython.cimports.fzn_hcsp.learning.relax import relax
from cython.cimports.fzn_hcsp.learning.types import Node
from cython.cimports.fzn_hcsp.model.model import Model
from cython.cimports.fzn_hcsp.model.types import variable
from cython.cimports.fzn_hcsp.native import INFINITY, ceil_div, floor_div, i32, i64, vector
from cython.cimports.fzn_hcsp.posting.loader import load


def quotients(dividend: i64, divisor: i64):
    return floor_div(dividend, divisor), ceil_div(dividend, divisor)


@cython.cclass
class Probe:
    """A range is (signed variable, lo, hi), as in the engine."""

    engine: Engine
    d: Domains
    analysis: Analysis
    views = cython.declare(list, visibility="readonly")  # (var, offset), by model variable

    def __init__(self, model: Model, settings):
        self.engine = Engine()
        self.d = self.engine.domains
        variables = load(model, self.engine, settings)
        self.views = []
        for number in range(model.variables.size()):
            x = variables.view(variable(number))
            self.views.append((x.var, x.offset))
        self.analysis = Analysis(self.engine, 1000)

    def variables(self):
        return range(0, self.d.upper.size(), 2)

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
        return self.engine.propagate()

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
        nodes = cython.declare(vector[Node])
        for var, lo, hi in facts:
            self.d.premises.push_back(Range(var, lo, hi))
        relax(self.d, cython.address(nodes))
        return sorted({node.position for node in nodes})

    def analyse(self):
        """The clause learned from the failure, and its conflict and asserting levels."""
        self.engine.explain_failure()
        self.analysis.analyse(0)
        clause = [(values.var, values.lo, values.hi) for values in self.analysis.clause]
        return clause, self.analysis.conflict_level, self.analysis.asserting_level

    def learn(self):
        self.engine.backtrack(self.analysis.asserting_level)
        self.analysis.learn()
