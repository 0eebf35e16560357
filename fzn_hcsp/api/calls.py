"""One call of a solver's method: its clock, its reports, and its best solution."""

import warnings
from collections.abc import Callable, Sequence
from numbers import Real
from time import monotonic

from fzn_hcsp.api.arguments import described
from fzn_hcsp.api.expressions import BoolExpression
from fzn_hcsp.api.results import Identities, Result, Status
from fzn_hcsp.api.translation import Translation
from fzn_hcsp.incremental.query import Conclusion, Progress, Query, gap_between
from fzn_hcsp.search.deadline import OutOfTime, poll_for

COUNTERS = ("nodes", "failures", "restarts", "propagations", "lpSolves")
LOG_INTERVAL = 1.0  # seconds between lines that report only a better bound


class Clock:
    def __init__(self, time_limit: float | None, is_stopped: Callable[[], bool]) -> None:
        if not isinstance(time_limit, Real | None):
            raise TypeError(f"a time limit is a number of seconds, not {described(time_limit)}")
        if time_limit is not None and not time_limit >= 0:
            raise ValueError(f"a time limit must be 0 or more, not {time_limit}")
        self.started = monotonic()
        self.is_stopped = is_stopped
        self._poll = poll_for(time_limit)

    def seconds(self) -> float:
        return monotonic() - self.started

    def poll(self) -> None:
        """Raises OutOfTime, also after `Solver.stop`."""
        if self.is_stopped():
            raise OutOfTime
        self._poll()


class SolverCall:
    """What is known of one query so far."""

    def __init__(
        self,
        clock: Clock,
        translation: Translation,
        query: Query,
        assumed: Sequence[BoolExpression],
    ) -> None:
        self.clock, self.translation, self.query, self.assumed = clock, translation, query, assumed
        self.soft = tuple(translation.model._soft)
        self.known = Progress()
        self.earlier_counts: dict[str, int] = {}  # of queries that this one followed

    def enter(self, news: Progress) -> None:
        known = self.known
        self.known = Progress(
            news.solution or known.solution,
            known.bound if news.bound is None else news.bound,
            news.counts or known.counts,
            known.conclusion or news.conclusion,
            known.core if known.conclusion else news.core,
        )

    def status(self) -> Status:
        is_proved = self.known.conclusion == Conclusion.PROVED
        if self.known.solution is None:
            return Status.INFEASIBLE if is_proved else Status.UNKNOWN
        return Status.OPTIMAL if is_proved and self.query.goals else Status.FEASIBLE

    def result(self, status: Status | None = None) -> Result:
        known, best, model = self.known, self.known.solution, self.translation.model
        status = status or self.status()
        is_infeasible = status == Status.INFEASIBLE
        objectives = tuple(best.value(goal.operand) for goal in self.query.goals) if best else ()
        core = [index for index in known.core if index < len(self.assumed)] if is_infeasible else []
        bound = objectives[0] if status == Status.OPTIMAL else known.bound
        return Result(
            status=status,
            objective=objectives[0] if objectives else None,
            objectives=objectives,
            bound=None if is_infeasible else bound,
            core=Identities(self.assumed[index] for index in core),
            statistics={**self.counts(), "seconds": self.clock.seconds()},
            _owner=model._key,
            _values=None if best is None else self.translation.values(self.query, best),
            _soft=self.soft,
            _shown=model._shown,
        )

    def counts(self) -> dict[str, int]:
        parts = self.known.counts or {}, self.earlier_counts
        return {name: sum(part.get(name, 0) for part in parts) for name in COUNTERS}


class SearchLog:
    """A line for each solution and for the end, and one for the bound now and then."""

    def __init__(self, write: Callable[[str], object]) -> None:
        self.write = write
        self.written_at = 0.0

    def note(self, call: SolverCall, news: Progress, has_new_bound: bool) -> None:
        if news.solution is not None:
            self.line(call, "solution")
        elif has_new_bound and call.clock.seconds() >= self.written_at + LOG_INTERVAL:
            self.line(call, "bound")

    def line(self, call: SolverCall, event: str) -> None:
        result, self.written_at = call.result(), call.clock.seconds()
        cells = [f"{self.written_at:8.2f} s", f"{event:<10}"]
        cells += [f"objective {', '.join(map(str, result.objectives))}"] * bool(result.objectives)
        cells += [f"bound {result.bound}"] * (result.bound is not None)
        if result.objective is not None and result.bound is not None:
            cells.append(f"gap {gap_between(result.objective, result.bound):.1%}")
        self.write("  ".join(cells).rstrip())


def warn_of(conclusion: Conclusion | None) -> None:
    if conclusion == Conclusion.UNBOUNDED:
        warnings.warn("the objective is unbounded", RuntimeWarning, stacklevel=2)
    if conclusion == Conclusion.UNSETTLED:
        message = "floats vary continuously or are too close to call, so solutions may be missing"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    warn_if_cut(conclusion == Conclusion.CUT)


def warn_if_cut(is_cut: bool) -> None:
    if is_cut:
        message = "some integers were limited to -2^60..2^60, so solutions may have been missed"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
