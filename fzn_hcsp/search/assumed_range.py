"""Whether an answer holds of all the integers, though the search tried only those within ±2^60."""

from fzn_hcsp.allocation.guard import guarded
from fzn_hcsp.model.builder import FALSE, LARGEST, Builder, operand_of
from fzn_hcsp.model.errors import InputError
from fzn_hcsp.model.value_sets import End
from fzn_hcsp.presolve.bounds import infer_bounds
from fzn_hcsp.presolve.polynomial_bounds import polynomial_bounds
from fzn_hcsp.presolve.rays import ray_problem
from fzn_hcsp.presolve.records import bounds_of, open_variables, without_constraints
from fzn_hcsp.presolve.small_solutions import SmallSolutions

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from collections.abc import Callable

    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel, Solution

    from fzn_hcsp.presolve.finite_domains import ClosedModel

    # Given a model, the work allowed, and whether to eliminate between equations: whether it has
    # a solution within the range, or None if that is not known.
    Decider = Callable[[FlatModel, int, bool], bool | None]

Condition = tuple[int, int, int, bool]  # an operand is inside, or outside, lo..hi
Call = tuple[str, list[list[int]], int | None]  # a relation, its arguments and any control

RAY_WORK = 500_000
RELAXATION_WORK = 5_000_000  # beyond twice that of the search itself


class AssumedRange:
    def __init__(self, closed: "ClosedModel", decide: "Decider") -> None:
        self.stated, self.extended, self.decide = closed.stated, closed.extended, decide
        shown = {x for output in self.stated.outputs for x in output.operands}
        self.open_outputs = shown.intersection(open_variables(self.extended))
        self.largest_output = 0
        self.latest: Solution | None = None
        self.solutions = 0
        self.is_unbounded = False  # the objective is shown to be

    def note_solution(self, solution: "Solution") -> None:
        self.latest = solution
        self.solutions += 1
        if not self.stated.direction:
            magnitudes = [abs(solution.value(x)) for x in self.open_outputs]
            self.largest_output = max([self.largest_output, *magnitudes])
        elif self.solutions.bit_count() == 1:
            self._look_for_ray(solution)

    def is_complete(self, work: int) -> bool:
        """After a search of so much work: whether no solution, or no better one, lies outside."""
        model, best = self.stated, self.latest
        if best is None:
            return self._is_refuted([], work)
        if not model.direction:
            return _has_small_solutions(self.extended, [], self.largest_output + 1)
        sides = [[model.objective], [operand_of(best.value(model.objective))]]
        better = ("lt", sides[:: model.direction], None)
        if not self.is_unbounded and self._is_refuted([better], work):
            return True
        self._look_for_ray(best)
        return False

    def is_refuted(self, conditions: list[Condition], work: int) -> bool:
        """Whether the conditions, which have no solution within the range, have none at all."""
        return self._is_refuted([call for each in conditions for call in _calls(*each)], work)

    def _is_refuted(self, calls: list[Call], work: int) -> bool:
        if _has_small_solutions(self.extended, calls, 0):
            return True
        relaxed = _restricted(self.stated, calls)
        if relaxed is None:
            return True
        relaxed = guarded(without_constraints, relaxed, SmallSolutions(relaxed, 0).doubtful())
        return guarded(self.decide, relaxed, RELAXATION_WORK + 2 * work, False) is False

    def _look_for_ray(self, solution: "Solution") -> None:
        model = self.stated
        best_end = bounds_of(model, model.objective)[model.direction < 0]
        if abs(best_end) > LARGEST and not self.is_unbounded:
            try:
                self.is_unbounded = bool(
                    guarded(self.decide, ray_problem(model, solution), RAY_WORK, True)
                )
            except InputError:  # its numbers are too large
                pass


def _has_small_solutions(model: "FlatModel", calls: list[Call], largest: int) -> bool:
    restricted = _restricted(model, calls)
    return restricted is None or SmallSolutions(restricted, largest).holds()


def _restricted(model: "FlatModel", calls: list[Call]) -> "FlatModel | None":
    """With those constraints, and the bounds that follow. None if no solution does."""
    restricted = _with_inferred_bounds(model, calls)
    if restricted is None or (box := polynomial_bounds(restricted)) is None:
        return None
    bounds = [call for x, (lo, hi) in box.items() for call in _calls(x, lo, hi, True)]
    return _with_inferred_bounds(restricted, bounds) if bounds else restricted


def _with_inferred_bounds(model: "FlatModel", calls: list[Call]) -> "FlatModel | None":
    builder = Builder(model)
    for name, arguments, control in calls:
        builder.add(name, arguments, 0, control)
    extended = builder.build()
    return extended if guarded(infer_bounds, extended, True) else None


def _calls(x: int, lo: End, hi: End, is_inside: bool) -> list[Call]:
    """An end at the edge of the range, or beyond, is no end."""
    low, high = ([operand_of(min(max(end, -LARGEST), LARGEST))] for end in (lo, hi))
    has_low, has_high = lo > -LARGEST, hi < LARGEST
    if has_low and has_high and not is_inside:
        return [("in", [[x], low + high if lo <= hi else []], FALSE)]
    pairs = [[low, [x]]] * has_low + [[[x], high]] * has_high
    return [("le", pair, None) if is_inside else ("lt", pair[::-1], None) for pair in pairs]
