"""One engine is kept from query to query, and is told nothing that does not follow from the model.

So it takes a query's conditions, and each bound on a goal, as assumptions. If it does not settle
a goal soon, the goal goes to a solver of its own, whose portfolio may assert what it likes.
"""

from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from copy import copy
from typing import TYPE_CHECKING, Protocol

from fzn_hcsp.allocation.guard import guarded_solver
from fzn_hcsp.flat_solver import SIZES, FlatSolver, Paused
from fzn_hcsp.incremental.query import Conclusion, Goal, Progress, Query, gap_between
from fzn_hcsp.model.builder import FALSE, Builder, size_of
from fzn_hcsp.model.flatten.flat_builder import DEFINITION, FlatBuilder, FlatCondition
from fzn_hcsp.model.plan import Output, SearchPlan
from fzn_hcsp.model.settings import Settings

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel, Solution

HEAD_START = 3  # slices of work for the kept engine, on each goal
WORK_PER_CONSTRAINT = 50  # and so much more, since the other solver would have to load them
FREE_GROWTH = 2000  # constraints. Past these and twice its first size, a model is presolved anew
MAX_BOUNDS = 64  # that are remembered
Steps = Iterator[None]


class Launcher(Protocol):
    """Starts the solvers that are not kept."""

    is_parallel: bool  # then they take over a search for any solution too

    def start(self, model: "FlatModel", settings: Settings) -> FlatSolver: ...
    def disband(self) -> None: ...


class SingleLauncher:
    is_parallel = False

    def start(self, model: "FlatModel", settings: Settings) -> FlatSolver:
        return guarded_solver(FlatSolver, model, settings)

    def disband(self) -> None:
        pass


class IncrementalSolver:
    """Runs one job at a time."""

    def __init__(self, settings: Settings, launcher: Launcher | None = None) -> None:
        self.settings = settings.changed(is_final=False)
        self.launcher = launcher or SingleLauncher()
        self.engine: FlatSolver | None = None
        self.loaded: Query | None = None  # the query whose model the engine has
        self.presolved = 0  # the constraints that it started with
        self.latest: tuple[Goal, Solution] | None = None  # the last goal, and its best solution
        self.bounds: dict[object, int] = {}  # on costs, by goal and conditions: they only rise

    def submit(self, query: Query) -> "LocalJob":
        return LocalJob(self, query)

    def engine_for(self, query: Query) -> FlatSolver:
        if self.engine is None or not self._grow(self.engine, query):
            self.engine = None  # its memory is free for the new one
            model = _model_of(query._replace(hints=()), None, ())
            model.outputs = [Output("named", list(query.named), False, None)]
            self.engine = SingleLauncher().start(model, self.settings)
            self.engine.keep_pausing()
            self.presolved = size_of(model).constraints
        self.loaded = query
        return self.engine

    def remember(self, key: object, bound: int) -> None:
        if len(self.bounds) == MAX_BOUNDS:
            self.bounds.clear()
        self.bounds[key] = bound

    def _grow(self, engine: FlatSolver, query: Query) -> bool:
        if self.loaded is None or len(query.phases) != len(self.loaded.phases):
            return False
        if query.model is self.loaded.model:
            return True
        is_small = size_of(query.model).constraints <= 2 * self.presolved + FREE_GROWTH
        return is_small and engine.extend(query.model)


class LocalJob:
    """Goals are met in turn, each with the earlier ones held at their best values."""

    def __init__(self, solver: IncrementalSolver, query: Query) -> None:
        self.solver, self.query = solver, query
        self.settings = solver.settings.changed(shows_improvements=query.wants_each)
        if query.hints and not (query.phases or query.model.plan.phases):
            self.settings = self.settings.changed(free_search=True)
        self.best: Solution | None = None
        self.floor: int | None = None  # no solution costs less, in the goal under way
        self.bound: int | None = None
        self.conclusion = Conclusion.PROVED
        self.core: Sequence[int] = range(len(query.conditions))
        self.counts: Counter[str] = Counter()  # of the solvers that are done with
        self.running: tuple[FlatSolver, dict[str, int]] | None = None  # and its counts before
        self.steps = self._run()

    def advance(self) -> Progress:
        before = self.best
        is_over = next(self.steps, True) is True
        if self.best is before and not is_over:
            return Progress(bound=self.bound)
        solution = None if self.best is before else self.best
        progress = Progress(solution, self.bound, self.statistics())
        if is_over:
            return progress._replace(conclusion=self.conclusion, core=self.core)
        return progress

    def close(self, is_sound: bool) -> Progress:
        if is_sound:
            self._switch_to(None)
        else:
            self.solver.engine = self.running = None
        self.steps = iter(())  # frees its solver
        self.solver.launcher.disband()
        return Progress(self.best, self.bound, dict(self.counts) if is_sound else None)

    def statistics(self) -> dict[str, int]:
        counts = dict(self.counts)
        if self.running is not None:
            solver, before = self.running
            for name, count in solver.statistics().items():
                earlier = 0 if name in SIZES else counts.get(name, 0) - before.get(name, 0)
                counts[name] = earlier + count
        return counts

    def _run(self) -> Steps:
        query = self.query
        held = list(query.conditions)
        if not query.goals:
            if query.wants_each or not (yield from self._satisfy(held)):
                yield from self._solve_afresh(None, held)
            return
        for goal in query.goals:
            yield from self._optimise(goal, held)
            if self.best is None or self.conclusion in (Conclusion.CUT, Conclusion.UNBOUNDED):
                return
            held.append(goal.held_at(self.best))

    def _optimise(self, goal: Goal, held: list[FlatCondition]) -> Steps:
        key = goal[:2], frozenset(held)
        self.floor = self.solver.bounds.get(key)
        for _ in self._improve(goal, held):
            self._note(goal, key)
            yield
            if self._is_met(goal):
                break
        self._note(goal, key)
        self._switch_to(None)
        self.solver.launcher.disband()

    def _improve(self, goal: Goal, held: list[FlatCondition]) -> Steps:
        if not (yield from self._descend(goal, held)):
            yield from self._solve_afresh(goal, held)

    def _note(self, goal: Goal, key: object) -> None:
        if self.floor is not None:
            self.solver.remember(key, self.floor)
            if goal is self.query.goals[0]:
                self.bound = goal.direction * self.floor
        if self.best is not None:
            self.solver.latest = goal, self.best

    def _is_met(self, goal: Goal) -> bool:
        if self.best is None or self.floor is None:
            return False
        gap = gap_between(goal.cost(self.best), self.floor)
        if 0 < gap <= self.query.gap:
            self.conclusion = Conclusion.CLOSE_ENOUGH
        return gap <= self.query.gap

    def _raise_floor(self, floor: int) -> int:
        self.floor = floor if self.floor is None else max(self.floor, floor)
        return self.floor

    def _switch_to(self, solver: FlatSolver | None) -> None:
        self.counts = Counter(self.statistics())
        self.running = None if solver is None else (solver, solver.statistics())

    # The kept engine. Each of the first two returns whether it settled the matter.

    def _satisfy(self, held: list[FlatCondition]) -> Generator[None, None, bool]:
        engine, limit = self._take_engine()
        is_limited = self.solver.launcher.is_parallel
        return (yield from self._probe(engine, held, limit if is_limited else None))

    def _descend(self, goal: Goal, held: list[FlatCondition]) -> Generator[None, None, bool]:
        """Branch and bound, in steps that double after a solution and shrink after a refutation."""
        engine, limit = self._take_engine()
        self._steer(engine, goal)
        if self.best is None:
            must_find_core = bool(held) and not self.solver.launcher.is_parallel
            if not (yield from self._probe(engine, held, None if must_find_core else limit)):
                return False
        step, may_skip = 1, self.settings.may_skip(_plan_of(self.query))
        while (best := self.best) is not None and not engine.assumed_bounds:
            floor = self._raise_floor(engine.least(goal.direction, goal.operand))
            yield
            if engine.work() > limit:
                return False
            engine.follow(best, True)
            target = goal.cost(best) - max(min(step, (goal.cost(best) - floor) // 2), 1)
            if not (yield from self._probe(engine, [*held, goal.at_most(target)], limit)):
                return False
            if self.best is best:
                self._raise_floor(target + 1)
            step = 2 * step if may_skip and self.best is not best else step // 4 or 1
        return best is None

    def _probe(
        self, engine: FlatSolver, conditions: list[FlatCondition], limit: int | None
    ) -> Generator[None, None, bool]:
        """Looks for one solution. False if the engine's work passes the limit first."""
        engine.assume([(x.operand, x.lo, x.hi, x.inside) for x in conditions])
        while True:
            try:
                solution = engine.next_solution()
                break
            except Paused:
                pass
            yield
            if limit is not None and engine.work() > limit:
                return False
        if solution is not None:
            self.best = solution
        elif self.best is None:
            self.core = engine.core()
            self.conclusion = Conclusion.PROVED if engine.is_conclusive() else Conclusion.CUT
        return True

    def _take_engine(self) -> tuple[FlatSolver, int]:
        """And the work at which its head start ends."""
        query = self.query
        engine = self.solver.engine_for(query)
        self._switch_to(engine)
        engine.hint([*query.model.plan.warm_start, *query.hints] if self.best is None else [])
        allowed = WORK_PER_CONSTRAINT * size_of(query.model).constraints
        return engine, engine.work() + HEAD_START * self.settings.slice_work + allowed

    def _steer(self, engine: FlatSolver, goal: Goal) -> None:
        """Towards the last solution, but for the terms of a new goal."""
        last_goal, last_best = self.solver.latest or (None, None)
        if last_best is not None:
            engine.follow(last_best, False)
        if goal != last_goal:
            terms = goal.terms or ((goal.operand, 1),)
            engine.prefer_ends([(x, weight * goal.direction < 0) for x, weight in terms])

    # A solver of its own

    def _solve_afresh(self, goal: Goal | None, held: list[FlatCondition]) -> Steps:
        is_listing = goal is None and self.query.wants_each
        settings = self.settings.changed(all_solutions=is_listing, is_final=True)
        self._switch_to(None)
        solver = self.solver.launcher.start(_model_of(self.query, goal, held), settings)
        self._switch_to(solver)
        solver.keep_pausing()
        if goal is not None and self.best is not None:
            solver.start_from(self.best, self.floor)
        while True:
            try:
                if (solution := solver.next_solution()) is None:
                    break
                if goal is None or self.best is None or goal.cost(solution) < goal.cost(self.best):
                    self.best = solution
            except Paused:
                pass
            if goal is None and self.best is not None and not is_listing:
                return
            if goal is not None and not solver.assumed_bounds:
                self._raise_floor(goal.direction * solver.bound())
            yield
        if not solver.is_conclusive() or solver.is_unbounded:
            self.conclusion = Conclusion.UNBOUNDED if solver.is_unbounded else Conclusion.CUT
        elif goal is not None and self.best is not None:
            self._raise_floor(goal.cost(self.best))


def _model_of(query: Query, goal: Goal | None, required: Sequence[FlatCondition]) -> "FlatModel":
    """A solver's own copy."""
    builder = Builder(query.model)
    for condition in required:
        FlatBuilder(builder).require_any([condition.as_test()], DEFINITION)
    model = builder.model
    model.direction, model.objective = goal[:2] if goal else (0, FALSE)
    model.plan = _plan_of(query)
    return model


def _plan_of(query: Query) -> SearchPlan:
    plan = copy(query.model.plan)
    plan.phases = [*plan.phases, *query.phases]
    plan.warm_start = [*plan.warm_start, *query.hints]
    return plan
