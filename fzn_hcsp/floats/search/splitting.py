"""Branch and bound on the floats, once every integer is fixed."""

import math
from dataclasses import dataclass, field
from heapq import heappop, heappush
from math import inf
from typing import TYPE_CHECKING

from fzn_hcsp.floats.propagation.atoms import Nonlinear
from fzn_hcsp.floats.propagation.box import FloatBox
from fzn_hcsp.floats.propagation.intervals import Interval, middle
from fzn_hcsp.floats.search.context import MixedContext
from fzn_hcsp.model.floats import FloatSolution

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import Solution

    from fzn_hcsp.floats.lp.relaxation import LpVerdict

Point = list[float]

FIRST_ROUNDS, ROUNDS = 60, 6  # of cuts
FINEST = 1e-12  # relative: a narrower interval is not split
FARTHEST = 1e18  # nor is one that lies beyond this
MAX_UNDECIDED = 500
RESOLUTION = 1e-4  # relative: listed solutions differ by more
FREE_LOCAL_SOLVES = 300
TIGHTENING_PERIOD = 4  # in depth
MAX_TIGHTENINGS = 20  # of one box


@dataclass(order=True, slots=True)
class OpenBox:
    bound: float
    depth: int
    box: FloatBox = field(compare=False)
    attempt: int = field(default=0, compare=False)  # which margin the strict rows get
    tightenings: int = field(default=0, compare=False)
    start: Point | None = field(default=None, compare=False)  # for a local search


class Splitting:
    """It dives from the box with the least bound. A box that doubles cannot settle is undecided."""

    def __init__(self, context: MixedContext, integers: "Solution", box: FloatBox) -> None:
        self.context, self.integers, self.whole = context, integers, box
        self.system, self.incumbent = context.system, context.incumbent
        self.current: OpenBox | None = OpenBox(-inf, 0, box.copy())
        self.open: list[OpenBox] = []
        self.undecided: list[OpenBox] = []
        self.stepping_bound = inf  # of the node in hand, for whoever interrupts
        self.cause = 0  # of the refutations so far
        self.listed: list[Point] = []
        self.is_continuum = False  # of listed solutions

    def is_finished(self) -> bool:
        return self.current is None and not self.open

    def bound(self) -> float:
        nodes = [*self.open[:1], *self.undecided, *([self.current] if self.current else [])]
        return min([self.stepping_bound, *(node.bound for node in nodes)])

    def reopen_undecided(self) -> None:
        """For a cutoff that has fallen since."""
        for node in self.undecided:
            node.attempt = 0
            heappush(self.open, node)
        self.undecided = []

    def step(self) -> None:
        node, self.current = self.current or heappop(self.open), None
        self.stepping_bound = node.bound
        self._settle(node)
        self.stepping_bound = inf

    def _settle(self, node: OpenBox) -> None:
        box, context = node.box, self.context
        context.heed_poll()
        self.incumbent.confine(box)
        if self._is_refuted(box) or (self._is_narrow(box) and self._offer(node, self._centre(box))):
            return
        relaxation, margins = context.relaxation, context.margins
        relaxation.use_margin((margins.usual, margins.fine, margins.coarse)[node.attempt])
        rounds = ROUNDS if node.depth else FIRST_ROUNDS
        verdict = relaxation.judge(box, self.incumbent.cutoff, rounds)
        if verdict.cause is not None:
            box.fail(verdict.cause)
        node.bound = max(node.bound, verdict.bound)
        if self._is_refuted(box) or self._finds_solution(node, verdict):
            return
        if not self._tightens(node):
            self._go_on(node, verdict)

    def _tightens(self, node: OpenBox) -> bool:
        """If an argument loses a good part of its interval, the node is worth another look."""
        box = node.box
        if node.depth % TIGHTENING_PERIOD or node.tightenings == MAX_TIGHTENINGS:
            return False
        columns = [column for atom in self.system.nonlinear for column in atom.arguments]
        widths = [hi - lo for lo, hi in map(box.interval, columns)]
        self.context.tighten(box)
        node.tightenings += 1
        pairs = zip(map(box.interval, columns), widths, strict=True)
        if box.refutation() is not None or any(hi - lo < 0.8 * width for (lo, hi), width in pairs):
            self.current = node
        return self.current is node

    def _is_refuted(self, box: FloatBox) -> bool:
        box.propagate()
        cause = box.refutation()
        self.cause |= cause or 0
        return cause is not None

    def _is_narrow(self, box: FloatBox) -> bool:
        intervals = map(box.interval, range(len(self.system.bounds)))
        return all(hi - lo <= 1e-10 * max(1.0, min(abs(lo), abs(hi))) for lo, hi in intervals)

    def _centre(self, box: FloatBox) -> Point:
        return [middle(box.interval(column)) for column in range(len(self.system.bounds))]

    # Solutions

    def _finds_solution(self, node: OpenBox, verdict: "LpVerdict") -> bool:
        start, node.start = node.start or self._warm_start(node, verdict), None
        if not self.system.nonlinear:
            is_first = not self.listed and self.system.cost is None
            points = [start if is_first else self._clean_vertex(node, verdict), verdict.point]
            return any(point is not None and self._offer(node, point) for point in points)
        if start is not None and self._search_from(node, start):
            return True
        point = verdict.point
        if point is not None and self._worst_violation(point) < 1e-5:
            if self._search_from(node, point) or self._offer(node, point):
                return True
        elif self._may_search():
            if point is None or (node.depth > 0 and self.context.random.random() < 0.5):
                point = self._random_point()
            return self._search_from(node, point)
        return False

    def _clean_vertex(self, node: OpenBox, verdict: "LpVerdict") -> Point | None:
        """The same optimum, without the noise of big Ms and cuts."""
        context = self.context
        if verdict.point is None or not -inf < verdict.cost < self.incumbent.cost:
            return None
        if self.system.cost is None or not context.integers:
            return None
        context.local_search.enter(node.box, context.tracked, context.relaxation.margin)
        return context.local_search.descend(verdict.point, 0.0)

    def _warm_start(self, node: OpenBox, verdict: "LpVerdict") -> Point | None:
        hints = self.context.model.warm_start
        if not hints or node.depth or self.listed or self.incumbent.cost < inf:
            return None
        point = list(verdict.point or self._centre(node.box))
        for x, value in hints.items():
            if self.system.columns[x] not in self.system.operands:
                point[self.system.columns[x]] = value
        return point

    def _worst_violation(self, point: Point) -> float:
        return max((atom.violation(point) for atom in self.system.nonlinear), default=0.0)

    def _may_search(self) -> bool:
        context = self.context
        share = max(0.1, 2 / (1 + context.fruitless_searches / 3))
        return context.local_search.simplex.solves < FREE_LOCAL_SOLVES + share * context.lp_solves()

    def _random_point(self) -> Point:
        point, random = self._centre(self.whole), self.context.random
        for column in self.context.local_search.arguments:
            lo, hi = self.whole.interval(column)
            reach = max(1.0, abs(point[column])) * 10 ** random.uniform(0, 2)
            if hi - lo == inf:
                lo, hi = max(lo, point[column] - reach), min(hi, point[column] + reach)
            point[column] = random.uniform(lo, hi)
        return point

    def _search_from(self, node: OpenBox, start: Point) -> bool:
        context, incumbent = self.context, self.incumbent
        search = context.local_search
        box = node.box if context.is_listing else self.whole
        search.enter(box, context.tracked, context.relaxation.margin)
        point = search.restore(start)
        if point is not None and self.system.cost is not None:
            precision = incumbent.tolerances.gap_at(self.system.cost_of(point)) / 1e5
            point = search.restore(search.improve(point, precision, incumbent.cost))
        is_found = point is not None and self._offer(node, point)
        context.fruitless_searches = 0 if is_found else context.fruitless_searches + 1
        return is_found

    def _offer(self, node: OpenBox, point: Point, is_last_resort: bool = False) -> bool:
        """If it is taken, what is left of the node is open again."""
        if self.system.cost_of(point) >= self.incumbent.cost:
            return False
        solution = self.incumbent.checked(self.integers, point, is_last_resort)
        if solution is None:
            return False
        if self.system.cost is None:
            self._list(node, point, solution)
            return True
        if not self.incumbent.improve(solution, point):
            return False
        for atom in self.system.enveloped:
            atom.touch(point)
        self.current = node
        return True

    def _list(self, node: OpenBox, point: Point, solution: FloatSolution) -> None:
        """Two solutions mean a continuum if the system is linear, or if they are close."""
        shown = [column for column in self.context.shown if column not in self.system.operands]
        self.is_continuum = any(
            not self.system.nonlinear
            or all(abs(point[c] - other[c]) < 10 * _radius(other[c]) for c in shown)
            for other in self.listed
        )
        if self.is_continuum or not shown:
            self.open, self.undecided = [], []
        if not self.is_continuum:
            self.listed.append(point)
            self.incumbent.news.append(solution)
            self._exclude(node, point, shown)

    def _exclude(self, node: OpenBox, point: Point, columns: list[int]) -> None:
        """Opens the parts of the box that are not near the point."""
        for column in columns:
            for bound, value in ((2 * column, point[column]), (2 * column + 1, -point[column])):
                edge = value + _radius(value)
                if -node.box.bound(bound ^ 1) > edge:
                    beyond = node.box.copy()
                    beyond.impose(bound, edge, 0)
                    heappush(self.open, OpenBox(-inf, node.depth + 1, beyond, start=point))
                    node.box.impose(bound ^ 1, -edge, 0)

    # Branching

    def _go_on(self, node: OpenBox, verdict: "LpVerdict") -> None:
        """A violated atom calls for a split. Else a strict row's margin may be at fault."""
        point = verdict.point
        split = self._split_of(node.box, verdict)
        is_violated = point is not None and self._worst_violation(point) > 1e-9
        is_strict = not is_violated and any(row.strictness for row in self.system.rows)
        last_attempt = 1 if split is not None else 2
        if is_strict and node.attempt < last_attempt:
            node.attempt += 1
            self.current = node
        elif split is not None:
            self._split(node, *split, point)
        elif not self._offer(node, point or self._centre(node.box), True):
            self.undecided.append(node)
            if len(self.undecided) > MAX_UNDECIDED:
                self.undecided += self.open
                self.open = []

    def _split_of(self, box: FloatBox, verdict: "LpVerdict") -> tuple[int, float] | None:
        best, choice = (-1.0, 0.0), None
        for atom in self.system.nonlinear:
            urgency = _urgency(atom, verdict)
            for column in atom.arguments if urgency >= best[0] else ():
                near = None if verdict.point is None else verdict.point[column]
                value = _cut_of(box.interval(column), near)
                if value is not None and (urgency, self._share(box, column)) > best:
                    best, choice = (urgency, self._share(box, column)), (column, value)
        return choice

    def _share(self, box: FloatBox, column: int) -> float:
        """Of its first width; for an infinite one, the nearer to zero the more."""
        (lo, hi), (first_lo, first_hi) = box.interval(column), self.whole.interval(column)
        if hi - lo == inf:
            return 1 + 1 / (1 + abs(middle((lo, hi))))
        return (hi - lo) / min(first_hi - first_lo, 1e3 * max(1.0, -lo, hi))

    def _split(self, node: OpenBox, column: int, value: float, point: Point | None) -> None:
        self.context.splits += 1
        lo, hi = node.box.interval(column)
        low, high = node.box.copy(), node.box.copy()
        low.impose(2 * column + 1, -value, 0)
        high.impose(2 * column, value, 0)
        is_low_first = hi == inf if hi - lo == inf else point is None or point[column] <= value
        first, second = (low, high) if is_low_first else (high, low)
        self.current = OpenBox(node.bound, node.depth + 1, first, node.attempt)
        heappush(self.open, OpenBox(node.bound, node.depth + 1, second, node.attempt))


def _radius(value: float) -> float:
    return RESOLUTION * max(1.0, abs(value))


def _urgency(atom: Nonlinear, verdict: "LpVerdict") -> float:
    """How much of the gap its violation may account for."""
    if verdict.point is None:
        return 0.0
    violation = min(atom.violation(verdict.point), 1e100)
    if violation < 1e-12:
        return 0.0
    excess = violation * max(1.0, abs(verdict.point[atom.result]))
    largest = max(verdict.weights.values(), default=0.0)
    return excess * (verdict.weights.get(atom, 0.0) + 0.01 * largest) if largest else violation


def _cut_of(interval: Interval, near: float | None) -> float | None:
    """Where to split it, if anywhere. An interval over many magnitudes is split by magnitude."""
    lo, hi = interval
    inner = min(max(0.0, lo), hi)
    if hi - lo <= FINEST * max(abs(inner), 1e-3) or abs(inner) > FARTHEST:
        return None
    if hi - lo > 1e4 * max(abs(inner), 1.0):
        if lo < 0 < hi:
            return 0.0
        outer = min(max(-lo, hi), 1e3 * max(1.0, inner * inner))
        return math.copysign(math.sqrt(outer * max(abs(inner), 1.0)), lo + hi)
    centre = middle(interval)
    return centre if near is None else centre + 0.6 * (min(max(near, lo), hi) - centre)
