"""From a problem to its explanation, with the best one so far always at hand."""

from collections.abc import Callable

from fzn_hcsp.explain.drafting import draft
from fzn_hcsp.explain.minimising import Minimiser
from fzn_hcsp.explain.oracle import Oracle
from fzn_hcsp.explain.problem import Problem
from fzn_hcsp.explain.propagation import enrich
from fzn_hcsp.explain.shrinking import shrink
from fzn_hcsp.explain.steps import Step, effort, merge

MODES = ("none", "local", "global")


class Explainer:
    """`poll` may raise at any time. `best` is then still valid, or None if nothing was proved."""

    def __init__(
        self,
        problem: Problem,
        poll: Callable[[], None],
        report: Callable[[str], None] = lambda stage: None,
    ) -> None:
        self.problem, self.report = problem, report
        self.oracle = Oracle(problem, poll)
        self.best: list[Step] | None = None

    def is_satisfiable(self) -> bool:
        self.report("solving")
        if any(not self.problem.domain(x) for x in self.problem.variables):
            self.best = [Step(frozenset(), (), ())]
            return False
        return self._refute(sorted(self.problem.everything())) is None

    def find_conflict(self) -> None:
        """Makes `best` a single step whose constraints are a minimal conflicting set."""
        assert self.best is not None
        groups = sorted({group for step in self.best for group in step.constraints}, reverse=True)
        self.report(f"shrinking a conflict of {len(groups)} constraints")
        shrink(groups, self._refute)

    def find_steps(self, mode: str) -> None:
        if self.best is None or not self.best[0].constraints:
            return
        self.report("writing a proof")
        steps = draft(self.oracle)
        self.best = merge(steps)
        if mode == "local":
            self._minimise(steps, is_global=False)
        if mode == "global":
            self._minimise(steps, is_global=True)
            if effort(self.best) > 1:
                self.report("looking for simpler facts")
                self._minimise(enrich(self.oracle, steps), is_global=True)
                self._minimise(self.best, is_global=True)
                self._try_one_step()

    def _refute(self, groups: list[int]) -> list[int] | None:
        if self.oracle.core(frozenset(groups), []) is None:
            return None
        self._offer([Step(frozenset(groups), (), ())])
        return groups

    def _offer(self, steps: list[Step]) -> None:
        if self.best is None or effort(steps) <= effort(self.best):
            self.best = steps

    def _minimise(self, steps: list[Step], is_global: bool) -> None:
        minimiser = Minimiser(self.oracle, steps, is_global)
        try:
            minimiser.run(lambda left: self.report(f"minimising: {left} of {len(steps)} to go"))
        finally:
            self._offer(merge(minimiser.steps))

    def _try_one_step(self) -> None:
        """Bounds that creep round a cycle take many steps, of very few constraints."""
        assert self.best is not None
        groups = frozenset(group for step in self.best for group in step.constraints)
        if len(groups) ** 2 < effort(self.best):
            self._minimise([Step(groups, (), ())], is_global=False)
