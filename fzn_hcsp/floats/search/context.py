"""What the integer search and the splitting of one mixed model share."""

from collections.abc import Callable
from functools import cached_property
from math import inf
from random import Random
from typing import TYPE_CHECKING

from fzn_hcsp.floats.precision import Tolerances
from fzn_hcsp.floats.propagation.box import FloatBox, FloatNetwork
from fzn_hcsp.floats.propagation.rows import Margins
from fzn_hcsp.floats.search.incumbent import FloatIncumbent
from fzn_hcsp.floats.statement.translation import system_of
from fzn_hcsp.model.floats import FloatModel
from fzn_hcsp.model.plan import ASCENDING_CHOICES, DESCENDING_CHOICES
from fzn_hcsp.model.settings import Settings

if TYPE_CHECKING:
    from fzn_hcsp.floats.lp.relaxation import FloatRelaxation
    from fzn_hcsp.floats.search.local_search import PointSearch

MAX_RENEWALS = 2
FREE_TIGHTENING = 200  # LPs


class MixedContext:
    """The LP is made at its first use, since HiGHS and NumPy are slow to load."""

    def __init__(self, model: FloatModel, settings: Settings, tolerances: Tolerances) -> None:
        self.model, self.system = model, system_of(model)
        system = self.system
        self.is_listing = settings.all_solutions and not model.direction
        self.shown: list[int] = []  # the columns that tell listed solutions apart
        if self.is_listing:
            operands = [x for output in model.integers.outputs for x in output.operands]
            columns = [*map(system.integer, operands), *map(system.column, model.shown_variables())]
            self.shown = list(dict.fromkeys(columns))
        self.integers = list(system.operands)  # in the order of a cause's bits
        self.tracked = {*self.integers, *self.shown}
        self.tracked.update(column for atom in system.nonlinear for column in atom.columns())
        self.margins = Margins.of(tolerances.feasibility)
        self.incumbent = FloatIncumbent(model, system, tolerances)
        self.random = Random(settings.seed)
        self.poll: Callable[[], None] | None = None
        self.splits = self.renewals = self.tightening_solves = 0
        self.fruitless_searches = 0  # local ones, since the last that found a solution

    def heed_poll(self) -> None:
        if self.poll is not None:
            self.poll()

    def new_box(self, has_integer_rows: bool) -> FloatBox:
        """The declared bounds and the cutoff, propagated."""
        system = self.system
        rows = [row for row in system.rows if has_integer_rows or not row.is_integer]
        network = FloatNetwork(
            len(system.bounds), self.integers, rows, system.atoms, self.margins.proof
        )
        box = FloatBox(network, system.bounds)
        self.incumbent.confine(box)
        box.propagate(True)
        return box

    @cached_property
    def relaxation(self) -> "FloatRelaxation":
        return self.new_relaxation()

    def renew_relaxation(self) -> None:
        """A cutoff may give bounds, and so big Ms, to rows that had none."""
        if self.renewals < MAX_RENEWALS:
            self.renewals += 1
            earlier, self.relaxation = self.relaxation, self.new_relaxation()
            self.relaxation.count_on_from(earlier)

    def has_relaxation(self) -> bool:
        return "relaxation" in vars(self)

    def new_relaxation(self) -> "FloatRelaxation":
        from fzn_hcsp.floats.lp.linearisation import lp_rows
        from fzn_hcsp.floats.lp.relaxation import FloatRelaxation

        box = self.new_box(True)
        rows = None
        if box.refutation() is None:
            rows = lp_rows(self.system.rows, box, self.margins.usual)
        relaxation = FloatRelaxation(self.system, rows, self.tracked, self.margins, self.heed_poll)
        if not self.model.direction and self.model.phases:
            relaxation.prefer(self._preferences())
        return relaxation

    def _preferences(self) -> list[float]:
        """Costs that lead to the end of its domain that a `float_search` would try first."""
        costs, weight = [0.0] * len(self.system.bounds), 1.0
        for phase in self.model.phases:
            for x in phase.variables:
                if phase.choice in ASCENDING_CHOICES and x.lo > -inf:
                    costs[self.system.columns[x]] += weight
                elif phase.choice in DESCENDING_CHOICES and x.hi < inf:
                    costs[self.system.columns[x]] -= weight
                weight = max(weight / 8, 1e-6)
        return costs

    @cached_property
    def local_search(self) -> "PointSearch":
        from fzn_hcsp.floats.search.local_search import PointSearch

        return PointSearch(self.system, self.incumbent.tolerance, self.heed_poll)

    def tighten(self, box: FloatBox) -> None:
        """The arguments of the atoms, by the LP, if that has not had its share of the work."""
        arguments = {column for atom in self.system.nonlinear for column in atom.arguments}
        columns = [c for c in sorted(arguments) if box.interval(c)[0] < box.interval(c)[1]]
        before = self.lp_solves()
        if columns and self.tightening_solves + 2 * len(columns) < FREE_TIGHTENING + before / 3:
            self.relaxation.tighten(box, columns)
            self.tightening_solves += self.lp_solves() - before

    def lp_solves(self) -> int:
        return self.relaxation.simplex.solves if self.has_relaxation() else 0
