"""Solving, optimising, listing and explaining."""

import threading
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from functools import partial
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from fzn_hcsp.api.arguments import described, integer, leaves
from fzn_hcsp.api.calls import Clock, SearchLog, SolverCall, warn_if_cut, warn_of
from fzn_hcsp.api.expressions import BoolExpression, check_owner, condition
from fzn_hcsp.api.model import Model
from fzn_hcsp.api.results import Explanation, Repair, Result, Status, Step, StepList
from fzn_hcsp.api.translation import Translation
from fzn_hcsp.explain.mus import shrink
from fzn_hcsp.incremental.query import Conclusion, Progress, Query, QueryJob
from fzn_hcsp.incremental.solver import IncrementalSolver
from fzn_hcsp.model.settings import Settings
from fzn_hcsp.search.deadline import OutOfTime

if TYPE_CHECKING:
    from fzn_hcsp.api.conflicts import Diagnosis


class Searcher(Protocol):
    def submit(self, query: Query) -> QueryJob: ...


class Kept(NamedTuple):
    translation: Translation  # that its queries came from
    searcher: Searcher


class Solver:
    """Solves a model as it stands at each call. Time limits are in seconds."""

    def __init__(
        self,
        model: Model,
        *,
        seed: int = 0,
        free_search: bool = False,
        workers: int | None = None,
        cluster: str | None = None,
        log: Callable[[str], object] | bool | None = None,
    ) -> None:
        if not isinstance(model, Model):
            raise TypeError(f"expected a Model, not {described(model)}")
        if integer(seed) < 0:
            raise ValueError(f"a seed cannot be negative, as {seed} is")
        if workers is not None and integer(workers) < (cluster is not None):
            raise ValueError(f"{workers} workers are too few")
        if not isinstance(cluster, str | None):
            raise TypeError(f"a cluster is given by its address, not {described(cluster)}")
        self._model = model
        self._settings = Settings(seed=integer(seed), free_search=bool(free_search))
        self._workers = None if workers is None else integer(workers)
        self._cluster = cluster
        self._log = _print if log is True else _function(log or None, "log")
        self._translation: Translation | None = None
        self._kept: list[Kept] = []  # at most one; a call takes it out while it searches
        self._lock = threading.Lock()  # on the translation
        self._stops = [0]  # a count, which clocks watch without holding the solver
        self._last: SolverCall | None = None

    @property
    def last_result(self) -> Result | None:
        """The best so far of the latest `solve` or `solutions`, even if an exception ended it."""
        return None if self._last is None else self._last.result()

    def stop(self) -> None:
        """Ends the calls that are under way, as a time limit does. Any thread may call it."""
        self._stops[0] += 1

    def solve(
        self,
        *,
        time_limit: float | None = None,
        assumptions: Iterable[Any] = (),
        gap: float = 0,
        minimal_core: bool = False,
        on_solution: Callable[[Result], object] | None = None,
        on_bound: Callable[[int], object] | None = None,
    ) -> Result:
        """Finds a solution in which the assumptions hold: a best one, if there is an objective."""
        if not isinstance(gap, Real):
            raise TypeError(f"a gap is a fraction such as 0.01, not {described(gap)}")
        if not gap >= 0:
            raise ValueError(f"a gap must be 0 or more, not {gap}")
        _function(on_solution, "on_solution")
        _function(on_bound, "on_bound")
        call = self._begin(time_limit, assumptions)
        call.query = call.query._replace(gap=float(gap))
        with suppress(OutOfTime), closing(self._reported(call, on_bound)) as solutions:
            for _ in solutions:
                if on_solution is not None:
                    on_solution(call.result(Status.FEASIBLE))
        if minimal_core and call.status() == Status.INFEASIBLE:
            with suppress(OutOfTime):
                self._minimise_core(call)
        return call.result()

    def solutions(
        self, *, time_limit: float | None = None, assumptions: Iterable[Any] = ()
    ) -> Iterator[Result]:
        """Every solution or, with an objective, each improvement up to an optimum.

        Raises TimeoutError if the time is up before the last one is known to be the last.
        """
        call = self._begin(time_limit, assumptions)
        call.query = call.query._replace(wants_each=True)
        return self._results(call)

    def explain(
        self, *, time_limit: float | None = None, assumptions: Iterable[Any] = ()
    ) -> Explanation | None:
        """Why the model has no solution; None if it has one. Raises TimeoutError."""
        return next(self.conflicts(time_limit=time_limit, assumptions=assumptions), None)

    def conflicts(
        self,
        *,
        time_limit: float | None = None,
        assumptions: Iterable[Any] = (),
        trusted: Iterable[Any] = (),
    ) -> Iterator[Explanation]:
        """Every minimal conflict, independent ones first. Raises TimeoutError."""
        return self._diagnosis(time_limit, assumptions, trusted).conflicts()

    def repairs(
        self,
        *,
        time_limit: float | None = None,
        assumptions: Iterable[Any] = (),
        trusted: Iterable[Any] = (),
    ) -> Iterator[Repair]:
        """Each constraint without which there is a solution or, if there is none, ever smaller
        sets of them, down to a smallest. Raises TimeoutError."""
        return self._diagnosis(time_limit, assumptions, trusted).repairs()

    def explain_steps(
        self,
        *,
        minimize: str = "global",
        time_limit: float | None = None,
        assumptions: Iterable[Any] = (),
    ) -> tuple[Step, ...] | None:
        """Why the model has no solution, step by step; None if it has one.

        Raises TimeoutError if the time is up before there is any explanation.
        """
        from fzn_hcsp.api.steps import Stepwise

        clock = self._clock(time_limit)
        translation = Translation(self._model._as_question(self._assumed(assumptions)))
        stepwise = Stepwise(translation, clock.poll)
        with translation.faults():
            steps = stepwise.find(minimize)
        warn_if_cut(stepwise.assumed_bounds)
        return None if steps is None else StepList(steps)

    def _diagnosis(
        self, time_limit: float | None, assumptions: Iterable[Any], trusted: Iterable[Any]
    ) -> "Diagnosis":
        from fzn_hcsp.api.conflicts import Diagnosis

        clock = self._clock(time_limit)
        translation = Translation(self._model._as_question(self._assumed(assumptions)))
        return Diagnosis(translation, clock.poll, leaves(trusted))

    def _clock(self, time_limit: float | None) -> Clock:
        stops, before = self._stops, self._stops[0]
        return Clock(time_limit, lambda: stops[0] != before)

    def _assumed(self, assumptions: Iterable[Any]) -> list[BoolExpression]:
        assumed = [condition(item) for item in leaves(assumptions)]
        for item in assumed:
            check_owner(item, self._model)
        return assumed

    def _begin(self, time_limit: float | None, assumptions: Iterable[Any]) -> SolverCall:
        """A translation is kept unless an exception stopped it."""
        self._last = None
        clock, assumed = self._clock(time_limit), self._assumed(assumptions)
        with self._lock:
            translation, self._translation = self._translation, None
            if translation is None or translation.is_cluttered():
                translation = None
                self._kept.clear()  # their memory is free for the new one
                translation = Translation(self._model, None)
            else:
                translation.update()
            call = self._last = SolverCall(clock, translation, translation.query(assumed), assumed)
            self._translation = translation
        return call

    def _results(self, call: SolverCall) -> Iterator[Result]:
        try:
            with closing(self._reported(call, None)) as solutions:
                for _ in solutions:
                    yield call.result(Status.FEASIBLE)
        except OutOfTime:
            if not call.clock.is_stopped():
                raise TimeoutError("the time was up before the search was complete") from None

    def _reported(
        self, call: SolverCall, on_bound: Callable[[int], object] | None
    ) -> Generator[None, None, None]:
        """Yields at each solution, and tells the log and the callback."""
        log, bound = self._log and SearchLog(self._log), None
        try:
            with closing(self._search(call)) as steps:
                for news in steps:
                    has_new_bound = news.bound not in (None, bound)
                    if log:
                        log.note(call, news, has_new_bound)
                    if news.solution is not None:
                        yield
                    if has_new_bound and (bound := news.bound) is not None and on_bound:
                        on_bound(bound)
        except OutOfTime:
            if log:
                log.line(call, "stopped")
            raise
        if log:
            log.line(call, call.status().value)
        warn_of(call.known.conclusion)

    def _search(self, call: SolverCall) -> Generator[Progress, None, None]:
        """Raises OutOfTime."""
        call.clock.poll()
        searcher = self._take_searcher(call)
        job, is_sound = searcher.submit(call.query), False
        try:
            while call.known.conclusion is None:
                call.clock.poll()
                with call.translation.faults():
                    call.enter(news := job.advance())
                yield news
            is_sound = True
        except (OutOfTime, GeneratorExit):
            is_sound = True
            raise
        finally:
            call.enter(job.close(is_sound))
            if is_sound:
                self._kept[:] = [Kept(call.translation, searcher)]
            elif self._translation is call.translation:
                self._translation = None  # its clutter may be what was refused

    def _take_searcher(self, call: SolverCall) -> Searcher:
        """The kept one cannot go back to an earlier model, which a waiting iterator may have."""
        if call.translation.floats is not None:
            from fzn_hcsp.api.float_search import FloatSearcher

            return FloatSearcher(call.translation, self._settings, call.clock.poll)
        if call.query.model is call.translation.snapshot.model:
            with suppress(IndexError):
                translation, searcher = self._kept.pop()
                if translation is call.translation:
                    return searcher
        is_in_main = threading.current_thread() is threading.main_thread()
        is_by_choice = self._workers is not None or self._cluster is not None
        if self._workers == 0 or (is_in_main and not is_by_choice):
            return IncrementalSolver(self._settings)
        from fzn_hcsp.incremental.remote import RemoteSolver, Setup, can_start_child

        if not is_by_choice and not can_start_child():
            return IncrementalSolver(self._settings)
        return RemoteSolver(Setup(self._settings, self._workers, self._cluster))

    def _minimise_core(self, call: SolverCall) -> None:
        """The call's core is valid at every moment."""
        count = len(call.assumed)
        shrink([index for index in call.known.core if index < count], partial(self._refute, call))

    def _refute(self, call: SolverCall, indices: Sequence[int]) -> list[int] | None:
        """Those of the call's assumptions that clash, or None if that cannot be shown."""
        conditions = call.query.conditions
        some = [*(conditions[index] for index in indices), *conditions[len(call.assumed) :]]
        query = call.query._replace(conditions=some, goals=(), hints=())
        trial = SolverCall(call.clock, call.translation, query, ())
        trial.earlier_counts = call.earlier_counts
        try:
            for _ in self._search(trial):
                pass
        finally:
            call.earlier_counts = trial.counts()
        if trial.known.solution is not None or trial.known.conclusion != Conclusion.PROVED:
            return None
        core = [indices[place] for place in trial.known.core if place < len(indices)]
        call.known = call.known._replace(core=sorted(core))
        return core


def _function(value: Any, name: str) -> Any:
    if value is not None and not callable(value):
        raise TypeError(f"{name} takes a function, not {described(value)}")
    return value


def _print(line: str) -> None:
    print(line, flush=True)
