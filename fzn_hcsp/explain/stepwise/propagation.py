"""Adds facts that one or two constraints imply, so that minimisation has easy ones to pick from.

A proof has only the facts that the solver happened to derive, and often by a search over many
constraints. Here each constraint is propagated as far as it goes before such a step is taken.
"""

from collections import Counter, deque
from itertools import combinations, islice

from fzn_hcsp.explain.oracle import Oracle
from fzn_hcsp.explain.steps import Fact, FlatStep, excluding, narrowed
from fzn_hcsp.model.builder import LARGEST
from fzn_hcsp.model.value_sets import Ranges, clip, complement, intersection, of_values, size

NARROW = 32  # a domain up to this size is filtered value by value, and a wider one at its bounds
MAX_TURNS = 30  # of each constraint, since bounds can creep round a cycle
MAX_PAIRS = 1000  # of constraints that are propagated together


def enrich(oracle: Oracle, draft: list[FlatStep]) -> list[FlatStep]:
    """A valid sequence, untrimmed, whose steps may use many more facts than they need."""
    propagation = Propagation(oracle)
    for step in draft:
        propagation.saturate()
        if propagation.is_refuted:
            break
        propagation.adopt(step)
    return propagation.steps


class Propagation:
    def __init__(self, oracle: Oracle) -> None:
        self.oracle = oracle
        self.problem = problem = oracle.problem
        self.steps: list[FlatStep] = []
        self.is_refuted = False
        self.domains = {x: problem.domain(x) for x in problem.variables}
        self.facts: dict[int, list[Fact]] = {x: [] for x in problem.variables}
        self.turns: Counter[frozenset[int]] = Counter()
        order = sorted(problem.everything(), key=lambda group: len(problem.scopes[group]))
        units = [frozenset([group]) for group in order] + self._pairs()
        self.units_on: dict[int, list[frozenset[int]]] = {x: [] for x in problem.variables}
        self.queues: tuple[deque[frozenset[int]], ...] = (deque(), deque())  # ones, and twos
        self.queued: set[frozenset[int]] = set()
        for unit in units:
            self._wake(unit)
            for x in problem.scope(unit):
                self.units_on[x].append(unit)

    def saturate(self) -> None:
        while self.queued and not self.is_refuted:
            unit = (self.queues[0] or self.queues[1]).popleft()
            self.turns[unit] += 1
            self._propagate(unit)
            self.queued.remove(unit)

    def adopt(self, step: FlatStep) -> None:
        """Takes a step of the draft, unless its fact is known by now, or known to be false."""
        news = [fact for fact in step.derives if self._is_new(fact)]
        if not all(narrowed(self.domains[fact.variable], [fact]) for fact in news):
            self._record(step.constraints, [])
        elif news or not step.derives:
            self._record(step.constraints, news)

    def _pairs(self) -> list[frozenset[int]]:
        """Constraints that share two variables: through one, they add nothing to each other."""
        problem = self.problem
        groups_on = problem.groups_on()
        wide = ([g for g in groups_on[x] if len(problem.scopes[g]) > 1] for x in problem.variables)
        meetings = (pair for groups in wide for pair in combinations(groups, 2))
        shared = Counter(islice(meetings, 100 * MAX_PAIRS))
        return [frozenset(pair) for pair, count in shared.most_common(MAX_PAIRS) if count > 1]

    def _is_new(self, fact: Fact) -> bool:
        return narrowed(self.domains[fact.variable], [fact]) != self.domains[fact.variable]

    def _wake(self, unit: frozenset[int]) -> None:
        if unit not in self.queued and self.turns[unit] < MAX_TURNS:
            self.queued.add(unit)
            self.queues[len(unit) - 1].append(unit)

    def _known(self, groups: frozenset[int]) -> list[Fact]:
        return [fact for x in sorted(self.problem.scope(groups)) for fact in self.facts[x]]

    def _record(self, groups: frozenset[int], derives: list[Fact]) -> None:
        self.steps.append(FlatStep(groups, tuple(self._known(groups)), tuple(derives)))
        self.is_refuted = not derives
        for fact in derives:
            x = fact.variable
            self.facts[x].append(fact)
            self.domains[x] = narrowed(self.domains[x], [fact])
            for unit in self.units_on[x]:
                self._wake(unit)

    def _propagate(self, unit: frozenset[int]) -> None:
        projection = SupportedValues(self.oracle, unit, self._known(unit))
        if not projection.admits():
            self._record(unit, [])
            return
        derives = []
        for x in sorted(self.problem.scope(unit)):
            derives += _facts_between(x, self.domains[x], projection.domain(x, self.domains[x]))
        if derives:
            self._record(unit, derives)


class SupportedValues:
    """The values that the solutions of some constraints give to each variable."""

    def __init__(self, oracle: Oracle, groups: frozenset[int], facts: list[Fact]) -> None:
        self.oracle, self.groups, self.facts = oracle, groups, facts
        self.seen: dict[int, set[int]] = {}

    def admits(self, *facts: Fact) -> bool:
        solution = self.oracle.solution(self.groups, [*facts, *self.facts])
        for x, value in (solution or {}).items():
            self.seen.setdefault(x, set()).add(value)
        return solution is not None

    def domain(self, x: int, before: Ranges) -> Ranges:
        if size(before) > NARROW:
            return clip(before, self._end(x, before[0][0], 1), self._end(x, before[-1][1], -1))
        seen = self.seen[x]
        while len(seen) < size(before) and self.admits(*(Fact(x, v, v, False) for v in seen)):
            pass
        return of_values(seen)

    def _end(self, x: int, bound: float, sign: int) -> float:
        """The least value of `sign * x`, by bisection. An open end stays open."""
        if abs(bound) > LARGEST:
            return bound
        lo = probe = sign * int(bound)
        while lo < (hi := min(sign * value for value in self.seen[x])):
            probe = max(lo, min(probe, hi - 1))
            first, last = sorted((sign * lo, sign * probe))
            if not self.admits(Fact(x, first, last, True)):
                lo = probe + 1
            probe = (lo + min(sign * value for value in self.seen[x])) // 2
        return sign * lo


def _facts_between(x: int, before: Ranges, after: Ranges) -> list[Fact]:
    gone = intersection(before, complement(after))
    facts = [excluding(x, lo, hi) for lo, hi in gone]
    if gone and size(after) == 1:
        facts.append(excluding(x, *after[0]).opposite())
    return facts
