"""Whether an answer holds of all the integers, though the search tried only those within ±2^60."""

from fzn_hcsp.allocation.guard import guarded
from fzn_hcsp.model.builder import FALSE, LARGEST, Builder, operand_of
from fzn_hcsp.model.errors import InputError
from fzn_hcsp.presolve.bounds import infer_bounds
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
            return self.is_refuted([], work)
        if not model.direction:
            return SmallSolutions(self.extended, self.largest_output + 1).holds()
        value = best.value(model.objective)
        no_better = (value, LARGEST) if model.direction > 0 else (-LARGEST, value)
        if not self.is_unbounded and self.is_refuted([(model.objective, *no_better, False)], work):
            return True
        self._look_for_ray(best)
        return False

    def is_refuted(self, conditions: list[Condition], work: int) -> bool:
        """Whether the conditions, which have no solution within the range, have none at all."""
        searched = _restricted(self.extended, conditions)
        if not guarded(infer_bounds, searched) or SmallSolutions(searched, 0).holds():
            return True
        relaxed = _restricted(self.stated, conditions)
        if not guarded(infer_bounds, relaxed):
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


def _restricted(model: "FlatModel", conditions: list[Condition]) -> "FlatModel":
    """An end at the edge of the range, or beyond, is no end."""
    builder = Builder(model)
    for x, lo, hi, is_inside in conditions:
        low, high = ([operand_of(min(max(end, -LARGEST), LARGEST))] for end in (lo, hi))
        has_low, has_high = lo > -LARGEST, hi < LARGEST
        if has_low and has_high and not is_inside:
            builder.add("in", [[x], low + high if lo <= hi else []], 0, FALSE)
            continue
        if has_low:
            builder.add(*(("le", [low, [x]]) if is_inside else ("lt", [[x], low])), 0)
        if has_high:
            builder.add(*(("le", [[x], high]) if is_inside else ("lt", [high, [x]])), 0)
    return builder.build()
