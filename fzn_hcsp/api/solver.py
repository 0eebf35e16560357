"""Solving, optimising, listing and explaining."""

import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from numbers import Real
from time import monotonic
from typing import TYPE_CHECKING, Any

from fzn_hcsp import flat_solver as search
from fzn_hcsp.allocation.guard import guarded_solver
from fzn_hcsp.api.arguments import described, integer, leaves
from fzn_hcsp.api.conflicts import ConflictFinder
from fzn_hcsp.api.expressions import BoolExpression, check_owner, condition
from fzn_hcsp.api.model import Model, in_stated_order
from fzn_hcsp.api.results import Explanation, Identities, Result, Status, Step
from fzn_hcsp.api.translation import Translation
from fzn_hcsp.model.flat_model import Solution
from fzn_hcsp.model.flatten.flat_builder import FlatCondition
from fzn_hcsp.model.settings import Settings
from fzn_hcsp.search.deadline import OutOfTime, poll_for

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel

COUNTERS = ("nodes", "failures", "restarts", "propagations", "lpSolves")


class Solver:
    """Solves a model as it stands at each call. Time limits are in seconds."""

    def __init__(self, model: Model, *, seed: int = 0, free_search: bool = False) -> None:
        if not isinstance(model, Model):
            raise TypeError(f"expected a Model, not {described(model)}")
        if integer(seed) < 0:
            raise ValueError(f"a seed cannot be negative, as {seed} is")
        self._model = model
        self._seed = integer(seed)
        self._free_search = bool(free_search)
        self._translation: Translation | None = None
        # And what it can assume.
        self._kept: tuple[search.FlatSolver, dict[int, None]] | None = None

    def solve(self, *, time_limit: float | None = None, assumptions: Iterable[Any] = ()) -> Result:
        """Finds a solution in which the assumptions hold: a best one, if there is an objective."""
        assumed = [condition(item) for item in leaves(assumptions)]
        for item in assumed:
            check_owner(item, self._model)
        call = _Call(self, time_limit)
        with self._extending():
            conditions = [call.translation.condition(item) for item in assumed]
        try:
            if conditions or not call.translation.direction:
                core = self._satisfy(call, conditions)
                if core is not None:
                    return call.result(Status.INFEASIBLE, [assumed[index] for index in core])
            if not call.translation.direction:
                return call.result(Status.FEASIBLE)
            for _ in call.improvements(conditions, False):
                pass
        except OutOfTime:
            return call.result(Status.UNKNOWN if call.best is None else Status.FEASIBLE)
        return call.result(Status.INFEASIBLE if call.best is None else Status.OPTIMAL)

    def solutions(self, *, time_limit: float | None = None) -> Iterator[Result]:
        """Every solution or, with an objective, each improvement up to an optimum.

        Raises TimeoutError if the time is up before the last one is known to be the last.
        """
        return _Call(self, time_limit).results()

    def explain(self, *, time_limit: float | None = None) -> Explanation | None:
        """Why the model has no solution; None if it has one. Raises TimeoutError."""
        call = _Call(self, time_limit)
        finder = ConflictFinder(call.translation.flat_model(0, ()), call.start, call.poll)
        try:
            found = finder.find()
        except OutOfTime:
            raise TimeoutError("the time was up before an explanation was complete") from None
        if found is None:
            return None
        _warn_if(finder.assumed_bounds)
        lines = in_stated_order(found)
        return Explanation(
            constraints=self._model._constraints_at(lines),
            lines=tuple(line for line in lines if line > 0),
            _texts=tuple(map(self._model._place, lines)),
        )

    def explain_steps(
        self, *, minimize: str = "global", time_limit: float | None = None
    ) -> tuple[Step, ...] | None:
        """Why the model has no solution, step by step; None if it has one.

        Raises TimeoutError if the time is up before there is any explanation.
        """
        from fzn_hcsp.api.steps import Stepwise

        call = _Call(self, time_limit)
        with self._extending():
            stepwise = Stepwise(call.translation, call.poll)
        with call.translation.faults():
            steps = stepwise.find(minimize)
        _warn_if(stepwise.assumed_bounds)
        return steps

    def _translate(self) -> Translation:
        if self._translation is None or self._translation.revision != self._model._revision:
            self._translation = self._kept = None  # their memory is free for the new one
            self._translation = Translation(self._model)
        return self._translation

    @contextmanager
    def _extending(self) -> Iterator[None]:
        """A translation that could not grow may hold half a definition."""
        try:
            yield
        except MemoryError:
            self._translation = self._kept = None
            raise

    def _satisfy(self, call: "_Call", conditions: list[FlatCondition]) -> list[int] | None:
        """The core, if there is no solution. An engine is kept unless an exception stopped it."""
        kept, self._kept = self._kept, None
        shown = kept[1] if kept else call.translation.visible
        if kept is None or any(x.operand not in shown for x in conditions):
            shown = shown | dict.fromkeys(x.operand for x in conditions)
            kept = call.start(call.translation.flat_model(0, shown)), shown
        engine = kept[0]
        engine.assume([(x.operand, x.lo, x.hi, x.inside) for x in conditions])
        core = None if call.advance(engine) else sorted(engine.core())
        self._kept = kept
        return core


class _Call:
    """The clock, the counts and the best solution of one call."""

    def __init__(self, solver: Solver, time_limit: float | None) -> None:
        if not isinstance(time_limit, Real | None):
            raise TypeError(f"a time limit is a number of seconds, not {described(time_limit)}")
        if time_limit is not None and not time_limit >= 0:
            raise ValueError(f"a time limit must be 0 or more, not {time_limit}")
        self.started = monotonic()
        self.poll = poll_for(time_limit)
        self.solver = solver
        self.translation = solver._translate()
        self.counts: Counter[str] = Counter()
        self.best: Solution | None = None
        self.optimiser: search.FlatSolver | None = None
        self.is_cut = False  # the search was complete only within bounds that the engine made up

    def start(
        self, model: "FlatModel", all_solutions: bool = False, shows_improvements: bool = False
    ) -> search.FlatSolver:
        solver = self.solver
        settings = Settings(
            seed=solver._seed,
            free_search=solver._free_search,
            all_solutions=all_solutions,
            shows_improvements=shows_improvements,
        )
        self.poll()
        with self.translation.faults():
            engine = guarded_solver(search.FlatSolver, model, settings)
        engine.set_poll(self.poll)
        return engine

    def advance(self, engine: search.FlatSolver) -> bool:
        self.poll()
        engine.set_poll(self.poll)  # a kept engine has an earlier call's
        before = engine.statistics()
        try:
            solution = engine.next_solution()
        except OutOfTime:
            self._count(before, engine.statistics())
            raise
        self._count(before, engine.statistics())
        if solution is None:
            self.is_cut = not engine.is_conclusive()
            if engine.is_unbounded:
                warnings.warn("the objective is unbounded", RuntimeWarning, stacklevel=2)
            else:
                _warn_if(self.is_cut)
        elif self.best is None or self._cost(solution) <= self._cost(self.best):
            self.best = solution
        return solution is not None

    def improvements(self, required: list[FlatCondition], shows_each: bool) -> Iterator[None]:
        """Without an objective, every solution."""
        translation = self.translation
        model = translation.flat_model(translation.direction, translation.visible, required)
        engine = self.start(model, not translation.direction, shows_each)
        self.optimiser = engine if translation.direction else None
        while self.advance(engine):
            yield

    def results(self) -> Iterator[Result]:
        try:
            for _ in self.improvements([], True):
                yield self.result(Status.FEASIBLE)
        except OutOfTime:
            raise TimeoutError("the time was up before the search was complete") from None

    def result(self, status: Status, core: Iterable[BoolExpression] = ()) -> Result:
        translation, best = self.translation, self.best
        if self.is_cut:
            status, core = Status.UNKNOWN if best is None else Status.FEASIBLE, ()
        objective = bound = None
        if best is not None and translation.direction:
            objective = bound = best.value(translation.objective)
        if status in (Status.FEASIBLE, Status.UNKNOWN):
            engine = self.optimiser
            bound = None if engine is None or engine.assumed_bounds else engine.bound()
        counts = {name: self.counts[name] for name in COUNTERS}
        return Result(
            status=status,
            objective=objective,
            bound=bound,
            core=Identities(core),
            statistics={**counts, "seconds": monotonic() - self.started},
            _model=translation.model,
            _values=None if best is None else translation.values(best),
        )

    def _count(self, before: dict[str, int], after: dict[str, int]) -> None:
        self.counts.update({name: after[name] - before[name] for name in COUNTERS})

    def _cost(self, solution: Solution) -> int:
        return self.translation.direction * solution.value(self.translation.objective)


def _warn_if(assumed_bounds: bool) -> None:
    if assumed_bounds:
        message = "some integers were limited to -2^60..2^60, so solutions may have been missed"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
