"""What the two solvers of models with floats have in common. It follows `FlatSolver`."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from fzn_hcsp.model.floats import FloatSolution

ROUNDING = (
    "part of the search is too close to call in floating point, so there may be {}solutions;"
    " bounds on the floats or a larger tolerance may settle it"
)


class FloatSolver(ABC):
    doubt = ""  # why the end of the stream proves nothing; `{}` stands for "better " or "other "

    @property
    @abstractmethod
    def assumed_bounds(self) -> bool:
        """Whether an unbounded integer was confined."""

    @property
    @abstractmethod
    def is_unbounded(self) -> bool:
        """Whether the objective is shown to have no bound."""

    @abstractmethod
    def next_solution(self) -> FloatSolution | None:
        """The next distinct, or strictly better, solution; None once there is no other."""

    @abstractmethod
    def is_conclusive(self) -> bool:
        """After None for an answer. If not, and there is no `doubt`, an integer's range is why."""

    @abstractmethod
    def bound(self) -> float:
        """No solution has a better objective."""

    @abstractmethod
    def set_poll(self, poll: Callable[[], None] | None) -> None:
        """`poll` is called every few milliseconds. It may raise, which ends the stream."""

    @abstractmethod
    def statistics(self) -> dict[str, int]: ...

    @abstractmethod
    def sizes(self) -> dict[str, int]:
        """Of the integer model that is searched."""

    def failures(self) -> int:
        return self.statistics()["failures"]
