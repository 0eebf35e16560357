"""Asks the solver what some of the user's constraints imply."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from math import inf
from typing import TYPE_CHECKING

from fzn_hcsp.allocation.guard import guarded_solver
from fzn_hcsp.explain.problem import Problem
from fzn_hcsp.explain.steps import Fact, SetAtom
from fzn_hcsp.flat_solver import FlatSolver
from fzn_hcsp.model.settings import Settings
from fzn_hcsp.proof.logging.writer import ProofWriter

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel

KEPT_SOLVERS = 256
KEPT_GROUPS = 2  # a solver for more constraints than this is seldom wanted again


class GaveUp(Exception):
    """A search has used up its patience."""


class Inconclusive(GaveUp):
    """There is no solution within the solver's range, and there may be one beyond."""


class Patience:
    """A poll that also limits the work: a solver calls it once for each fixed amount."""

    def __init__(self, poll: Callable[[], None], limit: float = inf) -> None:
        self.poll, self.limit, self.used = poll, limit, 0

    def __call__(self) -> None:
        self.poll()
        self.used += 1
        if self.used > self.limit:
            raise GaveUp


class Oracle:
    """A global constraint cannot be switched off, so each set of constraints has its own solver."""

    def __init__(self, problem: Problem, poll: Callable[[], None]) -> None:
        self.problem = problem
        self.poll = poll
        self.assumed_bounds = False  # some unbounded variable was confined
        self.is_confined = False  # it is accepted that a refutation rests on that
        self._few = lru_cache(KEPT_SOLVERS)(self._load)
        self._many = lru_cache(1)(self._load)

    def start(
        self, model: "FlatModel", settings: Settings, proof: ProofWriter | None = None
    ) -> FlatSolver:
        self.poll()
        solver = guarded_solver(FlatSolver, model, settings, proof)
        solver.set_poll(self.poll)
        self.assumed_bounds |= solver.assumed_bounds
        return solver

    def is_refuted(
        self, groups: Iterable[int], patience: Patience, atoms: Sequence[SetAtom] = ()
    ) -> bool:
        """By a new solver, with all its reasoning. Raises GaveUp.

        A refutation that rests on the solver's range is Inconclusive, unless `is_confined`.
        """
        solver = self.start(self.problem.restricted(groups, atoms), Settings(free_search=True))
        solver.set_poll(patience)
        if solver.next_solution() is not None:
            return False
        if self.is_confined or solver.is_conclusive():
            return True
        raise Inconclusive

    def solution(self, groups: frozenset[int], facts: Sequence[Fact]) -> dict[int, int] | None:
        """Values for the user's variables in the constraints."""
        solver, operands, _ = self._ask(groups, facts)
        found = solver.next_solution()
        return None if found is None else {x: found.value(y) for x, y in operands.items()}

    def core(self, groups: frozenset[int], facts: Sequence[Fact]) -> list[Fact] | None:
        """Some of the facts that contradict the constraints, in order; None if they do not.

        Facts on other variables than the constraints' are passed over.
        """
        solver, _, assumed = self._ask(groups, facts)
        return None if solver.next_solution() else [assumed[n] for n in solver.core()]

    def support(
        self, groups: frozenset[int], facts: Sequence[Fact], goals: Iterable[Fact]
    ) -> list[Fact] | None:
        """Some of the facts that, with the constraints, imply every goal, or false if there is
        none. None if they all do not."""
        found: set[Fact] = set()
        for denial in [[goal.opposite()] for goal in goals] or [[]]:
            core = self.core(groups, [*denial, *facts])
            if core is None:
                return None
            found.update(core)
        return [fact for fact in facts if fact in found]

    def _ask(
        self, groups: frozenset[int], facts: Sequence[Fact]
    ) -> tuple[FlatSolver, dict[int, int], list[Fact]]:
        self.poll()  # a solver does not call it in a short search
        solver, operands = (self._few if len(groups) <= KEPT_GROUPS else self._many)(groups)
        assumed = [fact for fact in facts if fact.variable in operands]
        solver.assume([(operands[x], lo, hi, inside) for x, lo, hi, inside in assumed])
        return solver, operands, assumed

    def _load(self, groups: frozenset[int]) -> tuple[FlatSolver, dict[int, int]]:
        part = self.problem.part(groups)
        operands = {x: y for x, y in part.operands.items() if x in self.problem.variables}
        return self.start(part.model, Settings(linear_alldiff="off")), operands
