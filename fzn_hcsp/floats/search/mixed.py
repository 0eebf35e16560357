"""Solves a model with continuous variables.

The integer engine searches and learns, and consults the `Theory` at each node. When every integer
is fixed, a `Splitting` searches the floats. One that takes long is set aside, and goes on by turns.
"""

from collections import deque
from collections.abc import Callable, Iterator
from math import inf
from typing import TYPE_CHECKING

from fzn_hcsp.floats.definitions import Definitions, are_all_determined
from fzn_hcsp.floats.precision import Tolerances
from fzn_hcsp.floats.propagation.box import FloatBox
from fzn_hcsp.floats.propagation.rows import ALWAYS
from fzn_hcsp.floats.search.context import MixedContext
from fzn_hcsp.floats.search.integer_search import IntegerSearch, members
from fzn_hcsp.floats.search.splitting import Splitting
from fzn_hcsp.floats.search.theory import Theory
from fzn_hcsp.floats.stream import ROUNDING, FloatSolver
from fzn_hcsp.model.builder import LARGEST, Builder, operand_of
from fzn_hcsp.model.floats import FloatModel, FloatSolution
from fzn_hcsp.model.plan import Output
from fzn_hcsp.model.settings import Settings
from fzn_hcsp.presolve.finite_domains import ClosedModel

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel, Solution

CONTINUUM = "a float can vary continuously, so there are infinitely many {}solutions"
NO_END = "the objective seems to have no bound, so there may be {}solutions; bound the variables"
RUNAWAY = 1e20  # an objective that passes it, with no bound in sight, is not followed further
WORK_PER_TURN = 40_000  # of the integer search
STEPS_PER_TURN = 20  # of a splitting


class MixedSolver(FloatSolver):
    def __init__(
        self,
        model: FloatModel,
        definitions: Definitions,
        settings: Settings,
        tolerances: Tolerances,
    ) -> None:
        self.model = model
        self.context = context = MixedContext(model, settings, tolerances)
        self.system, self.incumbent = context.system, context.incumbent
        is_free = settings.for_plan(model.integers.plan).is_free(model.integers.plan)
        learning = "clauses" if settings.learning == "none" else settings.learning
        self.settings = settings.changed(
            is_final=False,
            strengthens=False,
            lp="off",
            learning=learning,
            all_solutions=False,
            free_search=is_free,
        )
        is_linear_optimum = bool(model.direction) and not self.system.nonlinear
        has_use_for_lp = is_linear_optimum or not are_all_determined(model, definitions)
        self.theory = Theory(context, has_use_for_lp and bool(context.integers))
        self.whole = context.new_box(True)
        closed = ClosedModel(self._integer_model(self.whole), self.settings)
        self.is_cut = closed.is_cut
        operands = list(self.system.operands.values())
        self.search = IntegerSearch(closed.model, self.settings, operands, self.theory)
        self.waiting: deque[Splitting] = deque()
        self.running: Splitting | None = None
        self.undecided: list[Splitting] = []
        self.seen: set[tuple[object, ...]] = set()
        self.is_over = self.has_ray = False
        self.rechecked_at = inf  # the cutoff at which the undecided boxes were last tried again
        self.solutions = self._solutions()

    def _integer_model(self, box: FloatBox) -> "FlatModel":
        """With the box's bounds. It shows the columns, so that presolve keeps all their values."""
        model = self.system.writer.build()
        builder = Builder(model)
        for column, operand in self.system.operands.items():
            lo, hi = box.interval(column) if box.refutation() is None else (1, 0)
            if builder.bounds(operand)[0] < lo and abs(lo) < LARGEST:
                builder.add("le", [[operand_of(int(lo))], [operand]], 0)
            if builder.bounds(operand)[1] > hi and abs(hi) < LARGEST:
                builder.add("le", [[operand], [operand_of(int(hi))]], 0)
        model = builder.build()
        operands = list(self.system.operands.values())
        model.outputs.append(Output("columns", operands, False, [(1, len(operands))]))
        model.direction = 0
        model.plan.warm_start += self._hinted_guards()
        return model

    def _hinted_guards(self) -> list[tuple[int, int]]:
        """The values that a warm start of floats gives to their conditions."""
        hints = {self.system.columns[x]: value for x, value in self.model.warm_start.items()}
        point = [hints.get(column, 0.0) for column in range(len(self.system.bounds))]
        self.theory.rounding.take(point, self.theory.box.packed())
        guarded = [row for row in self.system.rows if row.guard != ALWAYS]
        guards = {row.guard for row in guarded if hints.keys() >= {*row.columns}}
        false = [guard for guard in sorted(guards) if not self.theory.rounding.is_true(guard)]
        return [(self.system.operands[guard >> 1], guard & 1) for guard in false] if hints else []

    @property
    def assumed_bounds(self) -> bool:
        return self.is_cut

    @property
    def is_unbounded(self) -> bool:
        return self.has_ray

    def next_solution(self) -> FloatSolution | None:
        return next(self.solutions, None)

    def _solutions(self) -> Iterator[FloatSolution]:
        while not self.is_over:
            self.context.heed_poll()
            if not self.search.is_exhausted():
                if (integers := self.search.advance(WORK_PER_TURN)) is not None:
                    yield from self._start_splitting(integers)
            if self.waiting and not self.is_over:
                yield from self._resume_splitting()
            if self.search.is_exhausted() and not (self.waiting or self.is_over):
                self._recheck_undecided()

    def _is_new(self, solution: FloatSolution) -> bool:
        """Hidden integers can lead to a listed solution again."""
        if not self.context.is_listing:
            return True
        outputs, count = self.model.integers.outputs, len(self.seen)
        integers = [solution.integers.value(x) for output in outputs for x in output.operands]
        floats = [float(f"{solution.value(x):.12g}") for x in self.model.shown_variables()]
        self.seen.add((*integers, *floats))
        return len(self.seen) > count

    def _start_splitting(self, integers: "Solution") -> Iterator[FloatSolution]:
        splitting = Splitting(self.context, integers, self.theory.box.copy())
        cost = self.incumbent.cost
        yield from self._run(splitting)
        if self.incumbent.cost < cost:
            self.search.follow()
        if splitting.is_finished() and not (splitting.undecided or splitting.listed):
            self._forbid(splitting, members(splitting.cause))
        else:
            self._forbid_values(splitting, [*self.system.linked, *self.context.shown])
        self._file(splitting, cost)

    def _resume_splitting(self) -> Iterator[FloatSolution]:
        """About every other turn goes to the one with the least bound."""
        if self.context.random.random() < 0.5:
            splitting = self.waiting.popleft()
        else:
            self.waiting.remove(splitting := min(self.waiting, key=Splitting.bound))
        cost = self.incumbent.cost
        yield from self._run(splitting)
        self._file(splitting, cost)

    def _run(self, splitting: Splitting) -> Iterator[FloatSolution]:
        news, self.running = self.incumbent.news, splitting
        for _ in range(STEPS_PER_TURN):
            if not (splitting.is_finished() or self.is_over):
                splitting.step()
            while news:
                self._look_for_ray()
                if self._is_new(solution := news.popleft()):
                    yield solution
        self.running = None

    def _look_for_ray(self) -> None:
        cost, point = self.system.cost, self.incumbent.point
        if cost is not None and point is not None and self.theory.root_bound == -inf:
            if self.whole.bound(cost) == -inf:
                from fzn_hcsp.floats.search.rays import has_ray

                self.is_over = self.has_ray = has_ray(self.system, point)
                if not self.has_ray and self.incumbent.cost < -RUNAWAY:
                    self.is_over, self.doubt = True, NO_END

    def _file(self, splitting: Splitting, earlier_cost: float) -> None:
        if not splitting.is_finished():
            self.waiting.append(splitting)
        elif splitting.undecided:
            self.undecided.append(splitting)
        is_listed = bool(splitting.listed)
        if splitting.is_continuum:
            self.doubt = CONTINUUM
        if is_listed and (
            splitting.is_continuum or set(self.context.shown) <= self.system.operands.keys()
        ):
            self._forbid_values(splitting, self.context.shown)
        if is_listed and not self.context.is_listing:
            self.is_over, self.waiting, self.undecided = True, deque(), []
        if self.incumbent.cost < earlier_cost:
            self._note_improvement()

    def _note_improvement(self) -> None:
        context = self.context
        if not self.search.is_exhausted():
            self.search.restart()
            self.theory.forget_point()
            if context.has_relaxation() and context.relaxation.switched:
                context.renew_relaxation()

    def _forbid_values(self, splitting: Splitting, columns: list[int]) -> None:
        bits = self.theory.bits
        self._forbid(splitting, [bits[c] + side for c in columns if c in bits for side in (0, 1)])

    def _forbid(self, splitting: Splitting, bits: list[int]) -> None:
        operands = list(self.system.operands.values())
        values = [splitting.integers.value(operands[bit >> 1]) for bit in bits]
        if not self.search.is_exhausted():
            self.search.forbid([(b, -v if b & 1 else v) for b, v in zip(bits, values, strict=True)])

    def _recheck_undecided(self) -> None:
        if self.undecided and self.incumbent.cutoff < self.rechecked_at:
            self.rechecked_at = self.incumbent.cutoff
            for splitting in self.undecided:
                splitting.reopen_undecided()
            self.waiting, self.undecided = deque(self.undecided), []
        else:
            self.is_over = True
            self.doubt = ROUNDING if self.undecided else self.doubt

    def is_conclusive(self) -> bool:
        return not self.doubt and (not self.is_cut or self._is_range_harmless())

    def _is_range_harmless(self) -> bool:
        """Whether the constraints and the cutoff alone keep the integers within ±2^60."""
        box = self.context.new_box(True)
        if box.refutation() is not None:
            return True
        if not ClosedModel(self._integer_model(box), self.settings).is_cut:
            return True
        verdict = self.context.new_relaxation().judge(box, self.incumbent.cutoff, 10)
        return verdict.cause is not None

    def bound(self) -> float:
        cost, incumbent = self.system.cost, self.incumbent
        assert cost is not None
        splittings = [*self.waiting, *self.undecided, self.running]
        bounds = [splitting.bound() for splitting in splittings if splitting is not None]
        bound = min([*bounds, incumbent.cutoff, inf if self.search.is_exhausted() else -inf])
        bound = min(max(bound, self.theory.root_bound, self.whole.bound(cost)), incumbent.cost)
        if self.model.objective is None and abs(bound) < inf:
            return self.model.direction * -int(-bound // 1)
        return self.model.direction * bound

    def set_poll(self, poll: Callable[[], None] | None) -> None:
        self.context.poll = poll

    def statistics(self) -> dict[str, int]:
        figures = self.search.statistics()
        if self.context.has_relaxation():
            figures.update(self.context.relaxation.statistics())
        return {
            **figures,
            "floatVariables": len(self.model.variables),
            "floatSplits": self.context.splits,
        }

    def sizes(self) -> dict[str, int]:
        return self.search.sizes()
