"""The LP of a mixed model: its rows, and the envelopes of its atoms in the box at hand."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf

import numpy as np

from fzn_hcsp.floats.lp.certificates import Certificate
from fzn_hcsp.floats.lp.exact_certificates import exact_cause
from fzn_hcsp.floats.lp.matrix import RowMatrix
from fzn_hcsp.floats.lp.simplex import Simplex, SimplexStatus, Vector
from fzn_hcsp.floats.propagation.atoms import Enveloped
from fzn_hcsp.floats.propagation.box import FloatBox
from fzn_hcsp.floats.propagation.intervals import up
from fzn_hcsp.floats.propagation.rows import FloatRow, LpRow, Margins, row_of
from fzn_hcsp.floats.statement.system import MixedSystem

LEAST_VIOLATION = 1e-10  # of an atom, for a cut
FAR = 1e6  # where an unbounded LP is stopped, for the sake of a point
NO_COST = -1


@dataclass(slots=True)
class LpVerdict:
    """On a box. Only `cause` and `bound` are proved."""

    cause: int | None = None  # of its holding no solution within the cutoff
    bound: float = -inf  # on the cost
    point: list[float] | None = None
    cost: float = -inf  # at the point, if that is the LP's optimum
    weights: dict[Enveloped, float] = field(default_factory=dict)  # of their envelopes in the bound


class FloatRelaxation:
    """The LP has the box's bounds for the `tracked` columns, and the declared ones for the rest.

    Those that propagation finds for them would only add noise to its vertices. With None for
    `rows`, the root is known to have no solution.
    """

    def __init__(
        self,
        system: MixedSystem,
        rows: list[LpRow] | None,
        tracked: set[int],
        margins: Margins,
        poll: Callable[[], None],
    ) -> None:
        self.system, self.tracked, self.margins = system, tracked, margins
        self.is_empty = rows is None
        size = len(system.bounds)
        self.declared = np.array([(lo, -hi) for lo, hi in system.bounds]).ravel()
        self.is_tracked = np.repeat([column in tracked for column in range(size)], 2)
        self.root = self.declared.tobytes()  # bounds that need no cause
        self.loaded = b""  # those of the last box
        self.simplex, self.matrix = Simplex(size, poll), RowMatrix(margins.proof)
        costs = [0.0] * size
        if system.cost is not None:
            costs[system.cost >> 1] = -1.0 if system.cost & 1 else 1.0
        self.prefer(costs)
        self.margin = margins.usual
        self.fixed_rows = 0  # those of the envelopes come after them
        self.owners: list[Enveloped] = []  # of the latter
        self.switched: dict[int, bool] = {}  # the rows with no big M, and whether each is on
        self.conflicts = self.exact_proofs = 0
        self.cuts: int | None = None  # at the root, once they have been looked for
        self.add_rows(rows or [])

    # The rows

    def add_rows(self, rows: list[LpRow]) -> None:
        self.keep_rows(self.fixed_rows)
        stated = []
        for number, each in enumerate(rows, self.fixed_rows):
            if each.big_m == inf:
                self.switched[number] = False
            columns, coefficients, _ = each.entries()
            summands = list(zip(coefficients, columns, strict=True))
            stated.append(row_of(summands, *self._ends(each, each.big_m < inf)))
        self.simplex.add_rows(stated)
        self.matrix.extend(rows)
        self.fixed_rows += len(rows)

    def keep_rows(self, count: int) -> None:
        """The first so many, among which are all the switched ones."""
        self.simplex.keep_rows(count)
        self.matrix.keep(count)
        self.fixed_rows, self.owners, self.loaded = count, [], b""

    def drop_slack_rows(self, first: int, point: list[float]) -> None:
        """Of the cuts from that one on."""
        self.keep_rows(self.fixed_rows)
        cuts = dict(enumerate(self.matrix.rows[first:], first))
        slack = [n for n, cut in cuts.items() if cut.row.activity(point) < cut.row.hi - 1e-6]
        self.simplex.remove_rows(slack)
        self.matrix.keep(first)
        self.matrix.extend([cut for number, cut in cuts.items() if number not in slack])
        self.fixed_rows -= len(slack)

    def _ends(self, each: LpRow, is_on: bool) -> tuple[float, float]:
        row = each.row
        hi = row.hi - self.margin * row.strictness + each.entries()[2]
        return (row.lo, hi) if is_on else (-inf, inf)

    def use_margin(self, margin: float) -> None:
        if margin != self.margin:
            self.margin = margin
            for number, each in enumerate(self.matrix.rows):
                if each.row.strictness:
                    ends = self._ends(each, self.switched.get(number, True))
                    self.simplex.set_row_bounds(number, *ends)

    def prefer(self, costs: list[float]) -> None:
        """With no objective, they only say which points to find."""
        self.costs = np.array(costs)
        self.simplex.set_costs(self.costs)

    def _load(self, box: FloatBox) -> None:
        self.keep_rows(self.fixed_rows)
        self.loaded = box.packed()
        bounds = np.where(self.is_tracked, np.frombuffer(self.loaded), self.declared)
        self.simplex.set_bounds(*_sides_of(bounds.tobytes()))
        rows = self.matrix.rows
        for number, was_on in self.switched.items():
            if (is_on := box.holds(rows[number].row.guard)) != was_on:
                self.switched[number] = is_on
                self.simplex.set_row_bounds(number, *self._ends(rows[number], is_on))
        self._envelop([(atom, row) for atom in self.system.enveloped for row in atom.envelope(box)])

    def _envelop(self, rows: list[tuple[Enveloped, FloatRow]]) -> bool:
        if rows:
            self.simplex.add_rows([row for _, row in rows])
            self.matrix.extend([LpRow(row) for _, row in rows])
            self.owners += [atom for atom, _ in rows]
        return bool(rows)

    def _cut(self, box: FloatBox, point: list[float]) -> bool:
        violated = [a for a in self.system.enveloped if a.violation(point) > LEAST_VIOLATION]
        return self._envelop([(atom, row) for atom in violated for row in atom.cuts(box, point)])

    # Solving

    def judge(self, box: FloatBox, cutoff: float, rounds: int) -> LpVerdict:
        """With up to so many rounds of cuts for the atoms. It narrows the box by reduced costs."""
        verdict = LpVerdict(0) if self.is_empty else self._solve(box, cutoff, rounds)
        self.conflicts += verdict.cause is not None
        return verdict

    def _solve(self, box: FloatBox, cutoff: float, rounds: int) -> LpVerdict:
        self._load(box)
        costs = [-inf, -inf]
        while True:
            status = self.simplex.solve()
            if status is SimplexStatus.INFEASIBLE:
                return LpVerdict(self._refutation(box))
            if status is not SimplexStatus.OPTIMAL:
                return self._any_point(box)
            point = self.simplex.point()
            cost = self.system.cost_of(point)
            has_stalled = cost - costs[-2] < 0.05 * (cutoff - cost) < inf
            costs.append(cost)
            is_last = len(costs) - 2 > rounds or cost > cutoff or has_stalled
            if is_last or not self._cut(box, point):
                return self._bounded(box, LpVerdict(point=point, cost=cost), cutoff)

    def tighten(self, box: FloatBox, columns: list[int]) -> None:
        """Finds each column's least and greatest value in the LP, within the box's cutoff."""
        bounds = [2 * column + side for column in columns for side in (0, 1)]
        while bounds and not self.is_empty and box.propagate():
            bound, costs = bounds.pop(), np.zeros(len(self.costs))
            costs[bound >> 1] = sign = -1.0 if bound & 1 else 1.0
            if box.packed() != self.loaded:
                self._load(box)
                self.simplex.set_bounds(*_sides_of(box.packed()))
            self.simplex.set_costs(costs)
            status = self.simplex.solve()
            if status is SimplexStatus.INFEASIBLE and (cause := self._refutation(box)) is not None:
                box.fail(cause)
            elif status is SimplexStatus.OPTIMAL:
                point = self.simplex.point()
                self._raise_to(box, bound, sign * point[bound >> 1])
                bounds = [b for b in bounds if (-1 if b & 1 else 1) * point[b >> 1] > box.bound(b)]
        self.simplex.set_costs(self.costs)
        self.loaded = b""

    def _raise_to(self, box: FloatBox, bound: int, least: float) -> None:
        """Or nearly to it."""
        least -= 1e-7 * max(1.0, abs(least))
        if least > box.bound(bound):
            certificate = self._certificate(self.simplex.duals(), bound, box)
            if (cause := self._cause(certificate, box, bound, least)) is not None:
                box.raise_bound(bound, least, cause)

    def trial(self, box: FloatBox, column: int, lo: float, hi: float) -> float:
        """A guess at the least cost in the box, with other bounds on a column."""
        if box.packed() != self.loaded:
            self._load(box)
        return self.simplex.trial(column, lo, hi)

    def _certificate(self, duals: list[float], cost: int, box: FloatBox) -> Certificate:
        for number, is_on in self.switched.items():
            if not is_on:
                duals[number] = 0.0
        return Certificate(self.matrix, duals, cost, box)

    def _cause(
        self, certificate: Certificate, box: FloatBox, cost: int, limit: float
    ) -> int | None:
        """Of the cost's being above the limit."""
        if certificate.least() > limit:
            return certificate.cause(self.root, certificate.least() - limit)
        self.exact_proofs += 1
        return exact_cause(certificate, box, cost, limit, self.margins.proof)

    def _refutation(self, box: FloatBox) -> int | None:
        return self._cause(self._certificate(self.simplex.ray(), NO_COST, box), box, NO_COST, 0.0)

    def _bounded(self, box: FloatBox, verdict: LpVerdict, cutoff: float) -> LpVerdict:
        cost = self.system.cost
        if cost is None:
            return verdict
        duals = self.simplex.duals()
        certificate = self._certificate(duals, cost, box)
        verdict.bound = certificate.least()
        if max(verdict.cost, verdict.bound) > cutoff:
            verdict.cause = self._cause(certificate, box, cost, cutoff)
        elif cutoff - verdict.bound < inf:
            self._narrow(box, certificate, up(cutoff - verdict.bound))
        for atom, dual in zip(self.owners, duals[self.fixed_rows :], strict=True):
            verdict.weights[atom] = verdict.weights.get(atom, 0.0) + abs(dual)
        return verdict

    def _narrow(self, box: FloatBox, certificate: Certificate, gap: float) -> None:
        reaches = [pair for pair in certificate.reaches(gap) if pair[0] >> 1 in self.tracked]
        cause = certificate.cause(self.root, 0.0) if reaches else 0
        for bound, reach in reaches:
            box.raise_bound(bound ^ 1, -up(box.bound(bound) + reach), cause | box.cause(bound))

    def _any_point(self, box: FloatBox) -> LpVerdict:
        """The best that is not far away; else any at all."""
        simplex, (lo, hi) = self.simplex, _sides_of(box.packed())
        reach = FAR + 10 * float(np.abs(np.minimum(np.maximum(0.0, lo), hi)).max(initial=0.0))
        self.loaded = b""
        simplex.set_bounds(np.maximum(lo, -reach), np.minimum(hi, reach))
        if simplex.solve() is SimplexStatus.OPTIMAL:
            return LpVerdict(point=simplex.point())
        simplex.set_bounds(lo, hi)
        simplex.set_costs(np.zeros(len(lo)))
        status = simplex.solve()
        verdict = LpVerdict(
            cause=self._refutation(box) if status is SimplexStatus.INFEASIBLE else None,
            point=simplex.point() if status is SimplexStatus.OPTIMAL else None,
        )
        simplex.set_costs(self.costs)
        return verdict

    # Counts

    def count_on_from(self, earlier: "FloatRelaxation") -> None:
        self.conflicts, self.exact_proofs = earlier.conflicts, earlier.exact_proofs
        self.simplex.solves, self.simplex.pivots = earlier.simplex.solves, earlier.simplex.pivots

    def statistics(self) -> dict[str, int]:
        return {
            "lpSolves": self.simplex.solves,
            "lpPivots": self.simplex.pivots,
            "lpCuts": self.cuts or 0,
            "lpConflicts": self.conflicts,
            "lpExactProofs": self.exact_proofs,
        }


def _sides_of(packed: bytes) -> tuple[Vector, Vector]:
    bounds = np.frombuffer(packed)
    return bounds[0::2], -bounds[1::2]
