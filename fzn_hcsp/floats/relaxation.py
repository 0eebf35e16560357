"""The LP of a mixed model: its rows, and the envelopes of its atoms in the box at hand."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf

import numpy as np

from fzn_hcsp.floats.atoms import Nonlinear
from fzn_hcsp.floats.box import Box
from fzn_hcsp.floats.certificates import Certificate, LpRow, Matrix
from fzn_hcsp.floats.intervals import up
from fzn_hcsp.floats.rows import ALWAYS, Margins, Row
from fzn_hcsp.floats.simplex import Simplex, Status, Vector
from fzn_hcsp.floats.system import System

LEAST_VIOLATION = 1e-10  # of an atom, for a cut
FAR = 1e6  # where an unbounded LP is stopped, for the sake of a point


@dataclass(slots=True)
class Verdict:
    """On a box. Only `cause` and `bound` are proved."""

    cause: int | None = None  # of its holding no solution within the cutoff
    bound: float = -inf  # on the cost
    point: list[float] | None = None
    cost: float = -inf  # at the point
    is_unbounded: bool = False
    weights: dict[Nonlinear, float] = field(default_factory=dict)  # of their envelopes in the bound


class Relaxation:
    """The LP has the box's bounds for the `tracked` columns, and the declared ones for the rest.

    Those that propagation finds for them would only add noise to its vertices.
    """

    def __init__(
        self,
        system: System,
        rows: list[LpRow],
        tracked: set[int],
        margins: Margins,
        poll: Callable[[], None],
    ) -> None:
        self.system, self.margins, self.poll = system, margins, poll
        size = len(system.bounds)
        self.declared = np.array([(lo, -hi) for lo, hi in system.bounds]).ravel()
        self.is_tracked = np.repeat([column in tracked for column in range(size)], 2)
        self.root = self.declared  # bounds that need no cause
        self.costs, self.no_costs = np.zeros(size), np.zeros(size)
        if system.cost is not None:
            self.costs[system.cost >> 1] = -1.0 if system.cost & 1 else 1.0
        self.simplex = Simplex(size)
        self.prefer(self.costs)
        self.margin = margins.usual
        self.rows: list[LpRow] = []
        self.switched: dict[int, bool] = {}  # the rows with no big M, and whether each is on
        self.owners: list[Nonlinear] = []  # of the rows of envelopes, which come last
        self.envelopes: list[LpRow] = []
        self.is_empty = False  # the root has no solution, so there are no rows
        self.loaded = b""  # the bounds of the last box
        self.conflicts = self.exact_proofs = 0
        self.add_rows(rows)

    def add_rows(self, rows: list[LpRow]) -> None:
        """For good."""
        self.simplex.keep_rows(len(self.rows))
        self.owners, self.envelopes = [], []
        stated = []
        for number, each in enumerate(rows, len(self.rows)):
            if each.big_m == inf:
                self.switched[number] = False
            stated.append(Row(*each.entries()[:2], *self._ends(each, each.big_m < inf)))
        self.simplex.add_rows([_merged(row) for row in stated])
        self.rows = self.rows + rows
        self.matrix = Matrix(self.rows, self.margins.proof)

    def keep_rows(self, count: int) -> None:
        """The first so many, among which are all the switched ones."""
        self.rows = self.rows[:count]
        self.add_rows([])

    def _ends(self, each: LpRow, is_on: bool) -> tuple[float, float]:
        row = each.row
        hi = row.hi - self.margin * row.strictness + each.entries()[2]
        return (row.lo, hi) if is_on else (-inf, inf)

    def use_margin(self, margin: float) -> None:
        if margin != self.margin:
            self.margin = margin
            for number, each in enumerate(self.rows):
                if each.row.strictness:
                    ends = self._ends(each, self.switched.get(number, True))
                    self.simplex.set_row_bounds(number, *ends)

    def take_root(self, box: Box) -> None:
        self.root = np.frombuffer(box.packed())

    def count_on_from(self, earlier: "Relaxation") -> None:
        self.conflicts, self.exact_proofs = earlier.conflicts, earlier.exact_proofs
        self.simplex.solves, self.simplex.pivots = earlier.simplex.solves, earlier.simplex.pivots

    def statistics(self) -> dict[str, int]:
        return {
            "lpSolves": self.simplex.solves,
            "lpPivots": self.simplex.pivots,
            "lpConflicts": self.conflicts,
            "lpExactProofs": self.exact_proofs,
        }

    def prefer(self, costs: Vector) -> None:
        """With no objective, they only say which points to find."""
        self.aim = costs
        self.simplex.set_costs(costs)

    def judge(self, box: Box, cutoff: float, rounds: int) -> Verdict:
        """With up to so many rounds of cuts. It narrows the box by the reduced costs."""
        if self.is_empty:
            return Verdict(0)
        self._load(box)
        earlier = [-inf, -inf]
        while True:
            self.poll()
            status = self.simplex.solve()
            if status is Status.INFEASIBLE:
                return self._counted(Verdict(self._refutation(box)))
            if status is not Status.OPTIMAL:
                return self._any_point(box, status is Status.UNBOUNDED)
            point, duals = self.simplex.solution()
            cost = self._cost_of(point)
            has_stalled = cost - earlier[-2] < 0.05 * (cutoff - cost) < inf
            earlier.append(cost)
            if (
                len(earlier) - 2 > rounds
                or cost > cutoff
                or has_stalled
                or not self._cut(box, point)
            ):
                return self._counted(self._bounded(box, point, duals, cutoff))

    def _counted(self, verdict: Verdict) -> Verdict:
        self.conflicts += verdict.cause is not None
        return verdict

    def _cost_of(self, point: list[float]) -> float:
        cost = self.system.cost
        return 0.0 if cost is None else (-1 if cost & 1 else 1) * point[cost >> 1]

    def trial(self, box: Box, column: int, lo: float, hi: float) -> float:
        """A guess at the least cost in the box, with other bounds on a column."""
        if box.packed() != self.loaded:
            self._load(box)
        simplex = self.simplex
        before = simplex.lo, simplex.hi
        bounds = simplex.lo.copy(), simplex.hi.copy()
        bounds[0][column], bounds[1][column] = lo, hi
        simplex.set_bounds(*bounds)
        status = simplex.solve()
        cost = simplex.objective() if status is Status.OPTIMAL else -inf
        simplex.set_bounds(*before)
        return inf if status is Status.INFEASIBLE else cost

    def _load(self, box: Box) -> None:
        self.loaded = box.packed()
        bounds = np.where(self.is_tracked, np.frombuffer(self.loaded), self.declared)
        self.simplex.set_bounds(bounds[0::2], -bounds[1::2])
        for number, was_on in self.switched.items():
            if (is_on := box.holds(self.rows[number].row.guard)) != was_on:
                self.switched[number] = is_on
                self.simplex.set_row_bounds(number, *self._ends(self.rows[number], is_on))
        self.simplex.keep_rows(len(self.rows))
        self.owners, self.envelopes = [], []
        self._envelop([(atom, row) for atom in self.system.nonlinear for row in atom.envelope(box)])

    def _envelop(self, rows: list[tuple[Nonlinear, Row]]) -> None:
        self.simplex.add_rows([row for _, row in rows])
        self.owners += [atom for atom, _ in rows]
        self.envelopes += [LpRow(row) for _, row in rows]

    def _cut(self, box: Box, point: list[float]) -> bool:
        violated = [a for a in self.system.nonlinear if a.violation(point) > LEAST_VIOLATION]
        cuts = [(atom, row) for atom in violated for row in atom.cuts(box, point)]
        self._envelop(cuts)
        return bool(cuts)

    def _certificate(self, duals: Vector, costs: Vector, box: Box) -> Certificate:
        for number, is_on in self.switched.items():
            if not is_on:
                duals[number] = 0.0
        parts = [self.matrix, Matrix(self.envelopes, 0.0)] if self.envelopes else [self.matrix]
        return Certificate(parts, np.nan_to_num(duals, posinf=0.0, neginf=0.0), costs, box)

    def _cause_of_exceeding(self, certificate: Certificate, limit: float) -> int | None:
        if certificate.bound > limit:
            return certificate.cause(self.root, certificate.bound - limit)
        self.exact_proofs += 1
        return certificate.exact_cause(limit, self.margins.proof)

    def _refutation(self, box: Box) -> int | None:
        ray = self.simplex.ray()
        if ray is None:
            return None
        return self._cause_of_exceeding(self._certificate(ray, self.no_costs, box), 0.0)

    def _bounded(self, box: Box, point: list[float], duals: Vector, cutoff: float) -> Verdict:
        verdict = Verdict(point=point, cost=self._cost_of(point))
        if self.system.cost is None:
            return verdict
        certificate = self._certificate(duals, self.costs, box)
        verdict.bound = certificate.bound
        if verdict.cost > cutoff:
            verdict.cause = self._cause_of_exceeding(certificate, cutoff)
        elif cutoff - certificate.bound < inf:
            self._narrow(box, certificate, cutoff - certificate.bound)
        for atom, dual in zip(self.owners, duals[len(self.rows) :].tolist(), strict=True):
            verdict.weights[atom] = verdict.weights.get(atom, 0.0) + abs(dual)
        return verdict

    def _narrow(self, box: Box, certificate: Certificate, gap: float) -> None:
        """No column can move so far from its bound that its reduced cost fills the gap."""
        if gap < 0:
            box.fail(certificate.cause(self.root, -gap))
            return
        bounds = np.frombuffer(box.packed())
        rates = np.abs(certificate.reduced) * (1 - 1e-9) - certificate.errors
        with np.errstate(invalid="ignore", over="ignore"):
            rises = rates * -(bounds[0::2] + bounds[1::2])
        columns = np.flatnonzero((rates > 0) & (rises > gap) & self.is_tracked[0::2]).tolist()
        cause = certificate.cause(self.root, 0.0) if columns else 0
        for column in columns:
            bound = 2 * column + bool(certificate.reduced[column] < 0)
            reach = up(gap / float(rates[column]))
            box.raise_bound(bound ^ 1, -up(box.bound(bound) + reach), cause | box.cause(bound))

    def _any_point(self, box: Box, is_unbounded: bool) -> Verdict:
        bounds = np.frombuffer(box.packed())
        lo, hi = bounds[0::2], -bounds[1::2]
        nearest = np.minimum(np.maximum(0.0, lo), hi)
        reach = FAR + 10 * float(np.abs(nearest).max(initial=0.0))
        for widest in (reach, inf):
            self.simplex.set_bounds(np.maximum(lo, -widest), np.minimum(hi, widest))
            if widest == inf:
                self.simplex.set_costs(self.no_costs)
            status = self.simplex.solve()
            verdict = Verdict(is_unbounded=is_unbounded)
            if status is Status.OPTIMAL:
                verdict.point = self.simplex.solution()[0]
            elif status is Status.INFEASIBLE and widest == inf:
                verdict.cause = self._refutation(box)
            if widest == inf:
                self.simplex.set_costs(self.aim)
            if verdict.point is not None:
                break
        return self._counted(verdict)


def _merged(row: Row) -> Row:
    """A guard's column may be among its row's."""
    if row.columns and row.columns[-1] in row.columns[:-1]:
        *coefficients, last = row.coefficients
        coefficients[row.columns.index(row.columns[-1])] += last
        return Row(row.columns[:-1], coefficients, row.lo, row.hi, ALWAYS)
    return row
