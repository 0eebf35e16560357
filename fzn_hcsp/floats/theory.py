"""The float side of a mixed model, as the integer search consults it at each of its nodes."""

from dataclasses import dataclass
from math import floor, inf

from fzn_hcsp.floats.branching import INTEGRALITY, Point, PseudoCosts, Rounding, distances
from fzn_hcsp.floats.context import Context

Deduction = tuple[int, int, int]  # a bound's bit or CONFLICT, its value, and the cause
CONFLICT = -1
FIRST_ROUNDS, ROUNDS = 30, 2  # of cuts for the atoms
FREE_TRIALS = 500  # LPs; after them, trials get as many as the nodes


@dataclass(slots=True)
class Level:
    number: int
    mark: int  # of the box, before it
    point: Point | None = None  # the LP's, here or above
    cost: float = -inf
    unsettled: list[int] | None = None  # once the point is rounded


class Theory:
    """It speaks of the integers' bounds by their bits in a cause, and in lists in that order."""

    def __init__(self, context: Context, uses_lp: bool) -> None:
        self.context, self.uses_lp = context, uses_lp
        self.box = context.new_box(False)
        self.levels = [Level(0, self.box.mark())]
        self.kept_level = 0  # the search has been no higher since it last called
        self.bits = {column: 2 * place for place, column in enumerate(context.integers)}
        self.rounding, self.pseudo_costs = Rounding(context), PseudoCosts(context)
        self.switched: set[int] = set()  # the guards of rows that have no big M
        self.branch: tuple[int, int, float, float] | None = None  # level, bound, distance, cost
        self.root_bound = -inf
        self.follows_lp = True
        self.is_root_unbounded = False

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

    def _enter(self, number: int) -> Level:
        levels = self.levels
        while levels[-1].number > self.kept_level:
            self.box.undo(levels.pop().mark)
        if levels[-1].number < number:
            above = levels[-1]
            levels.append(Level(number, self.box.mark(), above.point, above.cost, above.unsettled))
        self.kept_level = number
        return levels[-1]

    def _propagated(self, bounds: list[int]) -> list[Deduction]:
        self.box.propagate()
        cause = self.box.refutation()
        return self.box.give_integers(bounds) if cause is None else [(CONFLICT, 0, cause)]

    def _still_holds(self, level: Level) -> bool:
        point, box = level.point, self.box
        if point is None or not box.has_integers_of(point, INTEGRALITY):
            return False
        return all(self.rounding.is_true(g, point) for g in self.switched if box.holds(g))

    def _solve(self, level: Level) -> None:
        context, box = self.context, self.box
        relaxation = context.relaxation
        relaxation.use_margin(context.margins.usual)
        if level.number == 0:
            relaxation.take_root(box)
            self.switched = {relaxation.rows[number].row.guard for number in relaxation.switched}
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
            self.is_root_unbounded |= verdict.is_unbounded

    def choose(self, number: int, bounds: list[int]) -> tuple[int, int] | None:
        """A bound's bit, and the value to raise it to."""
        level = self._enter(number)
        if level.point is None or not self.box.has_integers_of(level.point, INTEGRALITY):
            return None
        if level.unsettled is None:
            level.point = list(level.point)
            level.unsettled = self.rounding.unsettled(level.point, self.box, self.switched)
        columns = [c for c in level.unsettled if bounds[self.bits[c]] < -bounds[self.bits[c] + 1]]
        if not columns:
            return self.box.step_towards(level.point)
        return self._branch(level, level.point, columns) if self.follows_lp else None

    def _branch(self, level: Level, point: Point, columns: list[int]) -> tuple[int, int]:
        context, costs = self.context, self.pseudo_costs
        is_optimising = context.system.cost is not None and level.cost > -inf
        may_try = is_optimising and 2 * costs.trials < FREE_TRIALS + context.lp_solves()
        column, down, up = costs.choose(
            columns, point, level.cost if is_optimising else 0, self.box, may_try
        )
        value = point[column]
        below = floor(value) if value % 1 else 0
        is_up = self._goes_up(column, point, down, up)
        self.branch = (
            level.number + 1,
            2 * column + (not is_up),
            distances(value)[is_up],
            level.cost,
        )
        return (self.bits[column], below + 1) if is_up else (self.bits[column] + 1, -below)

    def _goes_up(self, column: int, point: Point, down: float, up: float) -> bool:
        """A branch that is sure to fail goes first, so that the search learns why."""
        if inf in (down, up):
            return up == inf
        best = self.context.incumbent.point
        if best is not None and point[column] % 1:
            return best[column] > point[column]
        truths = [self.rounding.is_true(2 * column + side, point) for side in (0, 1)]
        return truths[0] if truths[0] != truths[1] else point[column] % 1 > 0.3
