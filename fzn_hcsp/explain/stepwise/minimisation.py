"""Reason minimisation: Algorithm 1 of the paper, from the last step to the first."""

from collections.abc import Callable, Iterator
from itertools import combinations, islice

from fzn_hcsp.explain.hitting_sets import smaller_subset
from fzn_hcsp.explain.mus import shrink
from fzn_hcsp.explain.oracle import Oracle
from fzn_hcsp.explain.steps import Fact, FlatStep, trim

MAX_PAIRS = 200  # of constraints, tried for one step


class StepMinimiser:
    """Locally, a step chooses among its own reasons. Globally, it chooses among all constraints
    and all earlier facts. `steps` is a valid explanation at every moment."""

    def __init__(
        self, oracle: Oracle, steps: list[FlatStep], is_global: bool, is_exact: bool = False
    ) -> None:
        self.is_exact = is_exact  # a step gets a smallest set of constraints
        self.oracle, self.problem, self.is_global = oracle, oracle.problem, is_global
        self.waiting = list(steps)
        self.done: list[FlatStep] = []  # last step first
        self.needed: set[Fact] = set()
        self.needed_steps: set[int] = set()
        self.source: dict[Fact, int] = {}
        self.facts_on: dict[int, list[Fact]] = {x: [] for x in self.problem.variables}
        for n, step in enumerate(steps):
            for fact in step.derives:
                if self.source.setdefault(fact, n) == n:
                    self.facts_on[fact.variable].append(fact)

    @property
    def steps(self) -> list[FlatStep]:
        return trim(self.waiting + self.done[::-1])

    def run(self, progress: Callable[[int], None]) -> None:
        """`progress` is told how many steps are left."""
        while self.waiting:
            n, step = len(self.waiting) - 1, self.waiting[-1]
            goals = tuple(f for f in step.derives if f in self.needed and self.source[f] == n)
            if goals or not step.derives:
                progress(n + 1)
                step = self._minimal(step._replace(derives=goals))
                self.done.append(step)
                self.needed.update(step.uses)
                self.needed_steps.update(self.source[fact] for fact in step.uses)
            self.waiting.pop()

    def _minimal(self, step: FlatStep) -> FlatStep:
        groups = self._fewest_constraints(step)
        if self.is_exact and len(groups) > 2:
            pool, size = frozenset(self._pool(step)), len(groups)
            smaller = smaller_subset(self.oracle, pool, lambda g: self._suffice(g, step), size)
            groups = smaller or groups
        return FlatStep(groups, self._fewest_facts(groups, step), step.derives)

    def _offered(self, groups: frozenset[int], step: FlatStep) -> list[Fact]:
        if not self.is_global:
            return list(step.uses)
        now, scope = len(self.waiting) - 1, sorted(self.problem.scope(groups))
        return [fact for x in scope for fact in self.facts_on[x] if self.source[fact] < now]

    def _suffice(self, groups: frozenset[int], step: FlatStep) -> bool:
        return self.oracle.support(groups, self._offered(groups, step), step.derives) is not None

    def _fewest_constraints(self, step: FlatStep) -> frozenset[int]:
        """One constraint if that will do, or else two, or else a subset-minimal set."""
        if len(step.constraints) <= 1 and (step.derives or not self.is_global):
            return step.constraints
        small = [groups for groups in self._singles(step) if self._suffice(groups, step)]
        if small:
            return min(small, key=lambda groups: self._novelty(groups, step))
        if not step.constraints:
            return step.constraints
        needed = shrink(
            sorted(step.constraints, key=lambda group: (len(self.problem.scopes[group]), group)),
            lambda groups: groups if self._suffice(frozenset(groups), step) else None,
        )
        pairs = islice(self._pairs(step), MAX_PAIRS if len(needed) > 2 else 0)
        return next((pair for pair in pairs if self._suffice(pair, step)), frozenset(needed))

    def _pool(self, step: FlatStep) -> list[int]:
        return sorted(self.problem.everything() if self.is_global else step.constraints)

    def _singles(self, step: FlatStep) -> list[frozenset[int]]:
        wanted = {fact.variable for fact in step.derives}
        return [frozenset([g]) for g in self._pool(step) if wanted.issubset(self.problem.scopes[g])]

    def _pairs(self, step: FlatStep) -> Iterator[frozenset[int]]:
        for first, second in combinations(sorted(step.constraints), 2):
            if not set(self.problem.scopes[first]).isdisjoint(self.problem.scopes[second]):
                yield frozenset([first, second])

    def _novelty(self, groups: frozenset[int], step: FlatStep) -> int:
        """How many more steps the explanation would have to keep."""
        sources = {self.source[fact] for fact in self._fewest_facts(groups, step)}
        return len(sources - self.needed_steps)

    def _fewest_facts(self, groups: frozenset[int], step: FlatStep) -> tuple[Fact, ...]:
        """First does without as many steps as it can, the latest first, and then without facts."""
        offered = sorted(self._offered(groups, step), key=self._preference)

        def refute(facts: list[Fact]) -> list[Fact] | None:
            core = self.oracle.support(groups, facts[::-1], step.derives)
            return None if core is None else core[::-1]

        def facts_of(sources: list[int]) -> list[Fact]:
            allowed = self.needed_steps.union(sources)
            return [fact for fact in offered if self.source[fact] in allowed]

        fresh = sorted({self.source[fact] for fact in offered} - self.needed_steps, reverse=True)
        kept = shrink(fresh, lambda some: None if refute(facts_of(some)) is None else some)
        return tuple(sorted(shrink(facts_of(kept), refute), key=self.source.__getitem__))

    def _preference(self, fact: Fact) -> tuple[bool, bool, int]:
        """The facts that sort last are the last to be given up."""
        return fact in self.needed, fact.inside, -self.source[fact]
