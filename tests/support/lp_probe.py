"""A window on the LP for tests. `support.probing` compiles it."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.types import Range, Term, TermRole
from cython.cimports.fzn_hcsp.learning.term_store import describe_term
from cython.cimports.fzn_hcsp.lp.cuts.separator import Separator
from cython.cimports.fzn_hcsp.lp.program import LinearProgram
from cython.cimports.fzn_hcsp.lp.propagator import LpPropagator
from cython.cimports.fzn_hcsp.lp.relaxation import relax
from cython.cimports.fzn_hcsp.lp.types import Row
from cython.cimports.fzn_hcsp.model.types import variable
from cython.cimports.fzn_hcsp.native import f64, i32, vector
from cython.cimports.fzn_hcsp.posting.variables import Variables


@cython.cclass
class LpProbe:
    """A row is (summands, lo, hi), and a summand is (signed variable, coefficient)."""

    d: Domains
    program: LinearProgram
    lp: LpPropagator

    def relax(self, variables: Variables, objective, maximises: bool):
        """`objective` is the number of a model's variable, or None."""
        self.d = variables.engine.domains
        cost: i32 = 0
        if objective is not None:
            cost = variables.view(variable(objective)).var ^ maximises
        while variables.engine.propagate():
            if not variables.engine.is_creeping:
                self.program = relax(variables, cost)
                if not self.program.columns.empty():
                    self.lp = LpPropagator(variables.engine, self.program, True)
                return

    def has_columns(self):
        return self.lp is not None

    def rows(self):
        found = []
        for index in range(self.program.rows.size()):
            found.append(_describe(cython.address(self.program.rows[index])))
        return found

    def objective(self):
        """As a row, with the cost moved to the left."""
        summands, lo, hi = _describe(cython.address(self.program.objective))
        return (*summands, (self.program.cost ^ 1, 1)), lo, hi

    def step(self):
        return self.lp.step()

    def values(self):
        found = []
        for var in self.program.columns:
            found.append(self.program.values[var])
        return found

    def set_values(self, values):
        for column, value in enumerate(values):
            var: i32 = self.program.columns[column]
            self.program.values[var], self.program.values[var + 1] = value, -value

    def column_variables(self):
        found = []
        for var in self.program.columns:
            found.append(var)
        return found

    def keep_families(self, names):
        self.lp.separators = [s for s in self.lp.separators if type(s).__name__ in names]

    def cuts_by_family(self):
        return {type(s).__name__: cython.cast(Separator, s).offered for s in self.lp.separators}

    def separate(self):
        for separator in self.lp.separators:
            cython.cast(Separator, separator).separate()

    def derive(self, duals, is_ray: bool):
        """`duals` has a factor for some of the rows, by index. With no cost, all are rays."""
        rows, factors = cython.declare(vector[i32]), cython.declare(vector[f64])
        for index, dual in duals.items():
            rows.push_back(index)
            factors.push_back(dual)
        is_ray = is_ray or self.program.cost <= 1
        self.lp.bound.derive(cython.address(rows), cython.address(factors), is_ray)

    def terms(self):
        """Behind each change and failure that the LP made. None where it offers no term."""
        d, found = self.d, []
        for at in range(d.failed_at if d.failed else d.changes.size()):
            change = d.changes[at]
            if change.reason.source == self.lp.bound.number:
                found.append(
                    self._term(Range(change.var, change.lo, change.hi), change.reason.data, at)
                )
        if d.failed and d.refused_reason.source == self.lp.bound.number:
            found.append(self._term(d.refused, d.refused_reason.data, d.failed_at))
        return found

    @cython.cfunc
    def _term(self, fact: Range, data: i32, at: i32):
        term = cython.declare(Term)
        role = self.lp.bound.term_behind(self.d, fact, data, at, cython.address(term))
        return None if role == TermRole.NO_TERM else describe_term(cython.address(term))


@cython.cfunc
def _describe(row: cython.pointer[Row]):
    summands = []
    for summand in row.summands:
        summands.append((summand.var, summand.coefficient))
    return tuple(summands), row.lo, row.hi
