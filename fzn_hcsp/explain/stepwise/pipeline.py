"""From a problem to its explanation, with the best one so far always at hand."""

from collections.abc import Callable

from fzn_hcsp.explain.conflicts import ConflictSearch
from fzn_hcsp.explain.cycles import cycle_of
from fzn_hcsp.explain.oracle import GaveUp, Oracle
from fzn_hcsp.explain.problem import Problem
from fzn_hcsp.explain.steps import FlatStep, cited, effort, merge
from fzn_hcsp.explain.stepwise.minimisation import StepMinimiser
from fzn_hcsp.explain.stepwise.proof_to_steps import draft
from fzn_hcsp.explain.stepwise.propagation import enrich
from fzn_hcsp.model.errors import InternalError

MODES = ("none", "local", "global")
LONG_PROOF = 256  # polls of the search, or blocks of its proof
SMALL_CONFLICT = 20  # constraints, which are easier to read than the steps of a long proof
CREEP = 10  # steps for each constraint


class Explainer:
    """`poll` may raise at any time. `best` is then still valid, or None if nothing was proved."""

    def __init__(
        self,
        problem: Problem,
        poll: Callable[[], None],
        progress: Callable[[str], None] = lambda stage: None,
    ) -> None:
        self.problem, self.progress = problem, progress
        self.oracle = Oracle(problem, poll)
        self.best: list[FlatStep] | None = None

    def is_satisfiable(self) -> bool:
        self.progress("solving")
        if self._has_values() and self.oracle.core(self.problem.everything(), []) is None:
            return True
        self.accept_refutation()
        return False

    def accept_refutation(self) -> None:
        """The caller knows that the problem has no solution."""
        self.best = [
            FlatStep(self.problem.everything() if self._has_values() else frozenset(), (), ())
        ]

    def find_steps(self, mode: str) -> None:
        """Cuts the refutation into steps. `mode` is one of MODES."""
        if self.best is None or not self.best[0].constraints:
            return
        self.progress("writing a proof")
        steps = self._draft()
        self.best = merge(steps)
        if mode == "global" and len(self.best) > CREEP * len(cited(steps)):
            self._try_one_step()
            steps = self.best if len(self.best) == 1 else steps
        if mode == "local":
            self._minimise(steps, is_global=False)
        if mode == "global":
            self._minimise(steps, is_global=True)
            if effort(self.best) > 1:
                self.progress("looking for simpler facts")
                self._minimise(enrich(self.oracle, steps), is_global=True)
                self._minimise(self.best, is_global=True)
                self._try_one_step()
        self._verify(self.best)

    def make_smallest(self) -> None:
        """Gives each step as few constraints as any could have, from the facts before it."""
        if self.best is not None and any(len(step.constraints) > 2 for step in self.best):
            self._minimise(self.best, is_global=True, is_exact=True)
            self._verify(self.best)

    def _draft(self) -> list[FlatStep]:
        """Bounds that creep round a cycle make a proof as long as the domains are wide."""
        everything = self.problem.everything()
        try:
            return draft(self.oracle, everything, LONG_PROOF)
        except GaveUp:
            conflict = ConflictSearch(self.problem, self.oracle.poll).minimise(everything)
        self.best = [FlatStep(conflict, (), ())]
        if len(conflict) <= SMALL_CONFLICT or cycle_of(self.problem, conflict):
            return self.best
        return draft(self.oracle, conflict)

    def _verify(self, steps: list[FlatStep]) -> None:
        self.progress("checking the steps")
        for number, step in enumerate(steps, 1):
            if self.oracle.support(*step) is None:
                raise InternalError(f"step {number} does not follow from what it cites")

    def _has_values(self) -> bool:
        return all(map(self.problem.domain, self.problem.variables))

    def _offer(self, steps: list[FlatStep]) -> None:
        if self.best is None or effort(steps) <= effort(self.best):
            self.best = steps

    def _minimise(self, steps: list[FlatStep], is_global: bool, is_exact: bool = False) -> None:
        minimiser = StepMinimiser(self.oracle, steps, is_global, is_exact)
        try:
            minimiser.run(lambda left: self.progress(f"{left} of {len(steps)} to go"))
        finally:
            self._offer(merge(minimiser.steps))

    def _try_one_step(self) -> None:
        """Bounds that creep round a cycle take many steps, of very few constraints."""
        assert self.best is not None
        groups = cited(self.best)
        if len(groups) ** 2 < effort(self.best):
            self._minimise([FlatStep(groups, (), ())], is_global=False)
