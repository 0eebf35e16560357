"""What a benchmark is made of, as plain data."""

from dataclasses import dataclass, field, replace
from pathlib import Path

GOALS = ("satisfy", "minimize", "maximize")
KNOWN_ANSWERS = ("sat", "unsat", "optimal", "count", "open")
SOLVED = ("sat", "unsat", "optimal", "count")
BREAKDOWNS = ("error", "hung", "out-of-memory")
STATUSES = (*SOLVED, "feasible", "unknown", *BREAKDOWNS)
VERDICTS = ("accepted", "rejected", "undecided", "unchecked")


class BenchError(Exception):
    """The benchmark cannot go on. The message is for the user."""


@dataclass(frozen=True)
class BenchSettings:
    """What must be equal for runs to be comparable."""

    time_limit: float  # seconds
    memory_limit: int  # megabytes
    grace: float  # seconds past the time limit, after which a run has hung
    free_search: bool
    count_flattening: bool
    seed: int
    checker: str  # empty if there is none


@dataclass(frozen=True)
class Instance:
    name: str
    family: str
    files: tuple[Path, ...]
    goal: str = ""  # empty if only MiniZinc can tell
    known: str = "open"  # one of KNOWN_ANSWERS; `count` also asks for every solution
    known_value: float | None = None
    defaults: tuple[tuple[str, str], ...] = ()  # parameters, unless a solver's `-D` sets them


@dataclass(frozen=True)
class RunResult:
    """One solver's run on one instance: a line of the results file."""

    instance: str
    solver: str
    family: str
    digest: str  # of the instance's files
    goal: str
    known: str
    known_value: float | None
    status: str
    value: float | None = None  # the last objective, or the number of solutions
    seconds: float = 0.0  # as the time limit counts them
    flattening: float = 0.0
    megabytes: float = 0.0
    trace: list[tuple[float, float]] = field(default_factory=list)  # seconds and objective
    check: str = "unchecked"
    message: str = ""
    host: str = ""
    statistics: dict[str, float] = field(default_factory=dict)
    answer_seconds: float | None = None  # when a solution with no objective, or a proof, came

    @property
    def answer(self) -> str:
        return self.status if self.value is None else f"{self.status} {self.value}"

    @property
    def has_solution(self) -> bool:
        if self.status == "count":
            return bool(self.value)
        return self.status in ("sat", "feasible", "optimal")

    def as_of(self, limit: float) -> "RunResult":
        """What the run had found by then. A breakdown leaves the solutions that came before it."""
        answered = self.seconds if self.answer_seconds is None else self.answer_seconds
        if self.status in SOLVED and answered <= limit:
            return self
        if self.status == "feasible" and not self.trace:
            return self
        trace = [(at, value) for at, value in self.trace if at <= limit and self.known != "count"]
        if trace:
            return replace(self, status="feasible", value=trace[-1][1], trace=trace)
        if self.status in BREAKDOWNS and self.answer_seconds is not None and answered <= limit:
            return replace(self, status="sat", seconds=answered)
        return self.unanswered()

    def unanswered(self) -> "RunResult":
        return replace(self, status="unknown", value=None, trace=[])

    def cost(self, objective: float) -> float:
        """An objective as something to minimise."""
        return -objective if self.goal == "maximize" else objective


def printable(text: str) -> str:
    """With escapes for what would move a cursor, break a line or fail to encode."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
