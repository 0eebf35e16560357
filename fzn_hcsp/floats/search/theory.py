"""The float side of a mixed model, as the integer search consults it at each of its nodes."""

from dataclasses import dataclass
from math import floor, inf

from fzn_hcsp.floats.search.branching import BranchCosts, Point, distances
from fzn_hcsp.floats.search.context import MixedContext
from fzn_hcsp.floats.search.rounding import PointRounding

Deduction = tuple[int, int, int]  # a bound's bit or CONFLICT, its value, and the cause
CONFLICT = -1
INTEGRALITY = 1e-9
FIRST_ROUNDS, ROUNDS = 30, 2  # of cuts for the atoms
TIGHTENINGS = 3  # at the root, after each solution
ACTIVITY_PERIOD = 5  # one run in so many leaves the branching to the engine
FREE_TRIALS = 500  # LPs; after them, trials get as many as the nodes


@dataclass(slots=True)
class TheoryLevel:
    number: int
    mark: int  # of the box, before it
    point: Point | None = None  # the LP's, here or above
    cost: float = -inf
    unsettled: list[int] | None = None  # once the point is rounded
    is_halved: bool = False  # the decision after it was for the sake of the envelopes


class Theory:
    """It speaks of the integers' bounds by their bits in a cause, and in lists in that order."""

    def __init__(self, context: MixedContext, uses_lp: bool) -> None:
        self.context, self.uses_lp = context, uses_lp
        self.box = context.new_box(False)
        self.levels = [TheoryLevel(0, self.box.mark())]
        self.kept_level = 0  # the search has been no higher since it last called
        self.bits = {column: 2 * place for place, column in enumerate(context.integers)}
        system, margin = context.system, context.margins.fine / 2
        anchored = {column for atom in system.nonlinear for column in atom.columns()}
        self.rounding = PointRounding(
            len(system.bounds), context.integers, system.rows, anchored, margin
        )
        self.pseudo_costs = BranchCosts(context)
        self.switched: list[int] = []  # the guards of rows that have no big M
        self.branch: tuple[int, int, float, float] | None = None  # level, bound, distance, cost
        self.root_bound = -inf
        self.tightened_at = inf  # the cutoff
        self.runs = 1  # from the root

    def forget_point(self) -> None:
        """At the root, when the cutoff or the LP has changed."""
        self.levels[0].point = None

    def deduce(self, number: int, bounds: list[int]) -> list[Deduction]:
        level, box = self._enter(number), self.box
        box.take_integers(bounds)
        self.context.incumbent.confine(box)
        deductions = self._propagated(bounds)
        if deductions or not self.uses_lp or self._still_holds(level):
            return deductions
        self._solve(level)
        return self._propagated(bounds)

    def _enter(self, number: int) -> TheoryLevel:
        levels = self.levels
        while levels[-1].number > self.kept_level:
            self.box.undo(levels.pop().mark)
        if levels[-1].number < number:
            above = levels[-1]
            point = None if above.is_halved else above.point
            levels.append(TheoryLevel(number, self.box.mark(), point, above.cost, above.unsettled))
        self.kept_level = number
        return levels[-1]

    def _propagated(self, bounds: list[int]) -> list[Deduction]:
        self.box.propagate()
        cause = self.box.refutation()
        return self.box.give_integers(bounds) if cause is None else [(CONFLICT, 0, cause)]

    def _still_holds(self, level: TheoryLevel) -> bool:
        point, box = level.point, self.box
        if point is None or not box.has_integers_of(point, INTEGRALITY):
            return False
        if self.switched:
            self.rounding.take(point, box.packed())
        return self.rounding.obeys(self.switched)

    def _solve(self, level: TheoryLevel) -> None:
        context, box = self.context, self.box
        relaxation = context.relaxation
        relaxation.use_margin(context.margins.usual)
        if level.number == 0:
            self._prepare_root()
        verdict = relaxation.judge(
            box, context.incumbent.cutoff, ROUNDS if level.number else FIRST_ROUNDS
        )
        level.point, level.cost, level.unsettled = verdict.point, verdict.cost, None
        if self.branch is not None and self.branch[0] == level.number:
            self.pseudo_costs.note(*self.branch[1:3], verdict.cost - self.branch[3])
        self.branch = None
        if verdict.cause is not None:
            box.fail(verdict.cause)
        if level.number == 0:
            self.root_bound = max(self.root_bound, verdict.bound)

    def _prepare_root(self) -> None:
        context, relaxation = self.context, self.context.relaxation
        relaxation.root = self.box.packed()
        guards = [relaxation.matrix.rows[number].row.guard for number in relaxation.switched]
        self.switched = list(dict.fromkeys(guards))
        if context.incumbent.cutoff < self.tightened_at:
            self.tightened_at = context.incumbent.cutoff
            for _ in range(TIGHTENINGS):
                context.tighten(self.box)
        if relaxation.cuts is None and context.system.cost is not None:
            from fzn_hcsp.floats.lp.root_cuts import add_cuts

            cutoff = context.incumbent.cutoff
            relaxation.cuts = add_cuts(relaxation, self.box, context.integers, cutoff)

    def choose(self, number: int, bounds: list[int]) -> tuple[int, int] | None:
        """A bound's bit, and the value to raise it to."""
        level = self._enter(number)
        self.runs += number == 0
        if level.point is None or not self.box.has_integers_of(level.point, INTEGRALITY):
            return None
        if level.unsettled is None:
            self.rounding.take(level.point, self.box.packed())
            level.point, level.unsettled = self.rounding.rounded(self.switched)
        columns = [c for c in level.unsettled if bounds[self.bits[c]] < -bounds[self.bits[c] + 1]]
        if not columns:
            return self._halve(level, level.point) or self.box.step_towards(level.point)
        return self._branch(level, level.point, columns) if self.runs % ACTIVITY_PERIOD else None

    def _halve(self, level: TheoryLevel, point: Point) -> tuple[int, int] | None:
        """While atoms are violated, a wide integer is bisected, so that their envelopes shrink."""
        system, box = self.context.system, self.box
        is_violated = any(atom.violation(point) > 1e-6 for atom in system.nonlinear)
        if self.context.incumbent.cost == inf or not is_violated:
            return None
        intervals = {column: box.interval(column) for column in system.linked}
        widths = [(hi - lo, column) for column, (lo, hi) in intervals.items() if hi - lo < inf]
        width, column = max(widths, default=(0.0, 0))
        level.is_halved = width > 1
        if not level.is_halved:
            return None
        centre, bit = floor(box.interval(column)[0] + width / 2), self.bits[column]
        return (bit + 1, -centre) if point[column] <= centre else (bit, centre + 1)

    def _branch(self, level: TheoryLevel, point: Point, columns: list[int]) -> tuple[int, int]:
        context, costs = self.context, self.pseudo_costs
        is_optimising = context.system.cost is not None and level.cost > -inf
        may_try = is_optimising and 2 * costs.trials < FREE_TRIALS + context.lp_solves()
        column, down, up = costs.choose(
            columns, point, level.cost if is_optimising else 0, self.box, may_try
        )
        value = point[column]
        below = floor(value) if value % 1 else 0
        is_up = self._goes_up(column, point, down, up)
        bound = 2 * column + (not is_up)
        self.branch = (level.number + 1, bound, distances(value)[is_up], level.cost)
        return (self.bits[column], below + 1) if is_up else (self.bits[column] + 1, -below)

    def _goes_up(self, column: int, point: Point, down: float, up: float) -> bool:
        """A branch that is sure to fail goes first, so that the search learns why."""
        if inf in (down, up):
            return up == inf
        best = self.context.incumbent.point
        if best is not None and point[column] % 1:
            return best[column] > point[column]
        self.rounding.take(point, self.box.packed())
        truths = [self.rounding.is_true(2 * column + side) for side in (0, 1)]
        return truths[0] if truths[0] != truths[1] else point[column] % 1 > 0.3
