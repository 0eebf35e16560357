"""What an incremental solver is asked, and how it answers: a step at a time."""

from collections.abc import Sequence
from enum import Enum
from typing import TYPE_CHECKING, NamedTuple, Protocol

from fzn_hcsp.model.builder import LARGEST
from fzn_hcsp.model.flatten.flat_builder import FlatCondition

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel, Solution

    from fzn_hcsp.model.plan import Phase


class Goal(NamedTuple):
    """An objective. Its cost, `direction * operand`, is to be minimised."""

    direction: int
    operand: int
    terms: tuple[tuple[int, int], ...] = ()  # the variables that it adds up, with coefficients

    def cost(self, solution: "Solution") -> int:
        return self.direction * solution.value(self.operand)

    def at_most(self, cost: int) -> FlatCondition:
        lo, hi = (-LARGEST, cost) if self.direction > 0 else (-cost, LARGEST)
        return FlatCondition(self.operand, lo, hi, True)

    def held_at(self, solution: "Solution") -> FlatCondition:
        value = solution.value(self.operand)
        return FlatCondition(self.operand, value, value, True)


class Query(NamedTuple):
    """Its model is that of the solver's last query, or that with more at its end."""

    model: (
        "FlatModel"  # never changed; its objective is ignored, and its outputs tell solutions apart
    )
    named: Sequence[int] = ()  # the operands that later queries may name, besides new ones
    conditions: Sequence[FlatCondition] = ()
    goals: Sequence[Goal] = ()  # the weightiest first
    hints: Sequence[tuple[int, int]] = ()  # an operand and a value
    phases: "Sequence[Phase]" = ()  # after the model's own
    gap: float = 0  # at which a goal counts as met
    wants_each: bool = False  # solution, or improvement


class Conclusion(Enum):
    PROVED = "there is no other solution that was asked for"
    CLOSE_ENOUGH = "the gap is within its limit"
    CUT = "there is no other within the range of integers"
    UNSETTLED = "floats leave it open whether there is another"
    UNBOUNDED = "a goal has no bound"


class Progress(NamedTuple):
    solution: "Solution | None" = None  # if there is a new one
    bound: int | None = None  # on the first goal's value
    counts: dict[str, int] | None = (
        None  # of the whole query; given with a solution or a conclusion
    )
    conclusion: Conclusion | None = None  # at the end
    core: Sequence[int] = ()  # with no solution at all, the indices of conditions that clash


class QueryJob(Protocol):
    """The search for one query."""

    def advance(self) -> Progress:
        """Takes a few milliseconds, once the model is loaded. Not after a conclusion."""

    def close(self, is_sound: bool) -> Progress:
        """The latest solution, and the counts. `is_sound` unless an exception came by."""


def gap_between(best: float, bound: float) -> float:
    return abs(best - bound) / max(abs(best), abs(bound), 1)
