"""Minimal sets of the user's constraints that have no solution."""

from collections import defaultdict, deque
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress

from fzn_hcsp.explain.mus import shrink
from fzn_hcsp.explain.oracle import GaveUp, Inconclusive, Oracle, Patience
from fzn_hcsp.explain.problem import Problem
from fzn_hcsp.explain.steps import cited
from fzn_hcsp.explain.stepwise.proof_to_steps import draft

Groups = frozenset[int]
LEAST_PATIENCE = 50  # polls
GROWTH = 4  # of the patience, for the checks that ran out of it
MOST_ALONE = 100  # constraints that are each tried alone
FEW = 8  # constraints, which deletion sorts out faster than a proof does


class ConflictSearch:
    """`trusted` constraints hold in every check, and may be in many independent conflicts.
    `origins` has a key for each constraint, which is the same for the instances of one loop.

    `poll` may raise at any time. `latest` then has no solution, though it may not be minimal. It
    is None if no conflict was known beyond those that were given out.
    """

    def __init__(
        self,
        problem: Problem,
        poll: Callable[[], None],
        trusted: Iterable[int] = (),
        origins: Sequence[Hashable] | None = None,
    ) -> None:
        self.problem, self.oracle = problem, Oracle(problem, poll)
        self.trusted = frozenset(trusted)
        self.suspects = problem.everything() - self.trusted
        self.origins = range(len(problem.groups)) if origins is None else origins
        self.found: list[Groups] = []
        self.latest: Groups | None = None
        self._patience = LEAST_PATIENCE
        self._tried_alone: set[int] = set()
        self._repairs: list[Groups] = []  # without each of these, there is a solution

    def independent(self) -> Iterator[Groups]:
        """Conflicts that share only trusted constraints, until the rest has a solution. Those
        from origins that no earlier one has come first."""
        used: Groups = frozenset()
        while (conflict := self._independent_of(used)) is not None:
            yield conflict
            if not conflict & self.suspects:
                return
            used |= conflict & self.suspects

    def every(self) -> Iterator[Groups]:
        """The independent conflicts and then all others, by Reiter's tree of hitting sets."""
        given = set()
        for conflict in self.independent():
            given.add(conflict)
            yield conflict
        waiting: deque[Groups] = deque([frozenset()])
        seen = set(waiting)
        while waiting:
            dropped = waiting.popleft()
            if (other := self.without(dropped)) is None:
                continue
            if other not in given:
                given.add(other)
                yield other
            children = [dropped | {group} for group in sorted(other & self.suspects)]
            waiting += [child for child in children if child not in seen]
            seen.update(children)

    def without(self, dropped: Groups) -> Groups | None:
        """A conflict that has none of those constraints, or None if the rest has a solution."""
        self.oracle.poll()
        for conflict in self.found:
            if conflict.isdisjoint(dropped):
                return conflict
        if self.is_repair(dropped):
            return None
        return self.minimise(self.problem.everything() - dropped)

    def is_repair(self, dropped: Groups) -> bool:
        """Whether the rest has a solution."""
        if any(repair <= dropped for repair in self._repairs):
            return True
        if any(conflict.isdisjoint(dropped) for conflict in self.found):
            return False
        patience = Patience(self.oracle.poll)
        try:
            if not self.oracle.is_refuted(self.problem.everything() - dropped, patience):
                self._repairs.append(dropped)
                return True
        except Inconclusive:
            self.oracle.is_confined = True
        self._patience = max(LEAST_PATIENCE, 2 * patience.used)
        return False

    def minimise(self, refuted: Groups) -> Groups:
        """A conflict among constraints that are known to have no solution."""
        self.latest = refuted
        if (alone := self._failing_alone(refuted)) is not None:
            self.latest = frozenset([alone])
        elif len(refuted) > FEW and not self.trusted:  # a proof would not prefer the trusted ones
            with suppress(GaveUp):
                self.latest = cited(draft(self.oracle, refuted, self._patience))
        for kind in (self.suspects, self.trusted):
            blocks = self.by_origin(self.latest & kind)
            if len(blocks) < len(self.latest & kind):
                self._delete(blocks, self._patience)
            doubts, limit = self.latest & kind, self._patience
            while doubts:
                doubts = self._delete([frozenset([group]) for group in sorted(doubts)], limit)
                limit *= GROWTH
        conflict, self.latest = self.latest, None
        self.found.append(conflict)
        return conflict

    def by_origin(self, groups: Collection[int]) -> list[Groups]:
        blocks = defaultdict(list)
        for group in sorted(groups):
            blocks[self.origins[group]].append(group)
        return list(map(frozenset, blocks.values()))

    def _independent_of(self, used: Groups) -> Groups | None:
        origins = {self.origins[group] for group in used}
        alike = frozenset(group for group in self.suspects if self.origins[group] in origins)
        conflict = self.without(alike)
        return self.without(used) if conflict is None else conflict

    def _failing_alone(self, groups: Groups) -> int | None:
        """A wide constraint that fails only by search, or late, is still the shortest conflict."""
        wide = [group for group in sorted(groups) if len(self.problem.scopes[group]) > 2]
        for group in wide if len(wide) <= MOST_ALONE else ():
            if group not in self._tried_alone:
                with suppress(GaveUp):
                    if self.oracle.is_refuted([group], Patience(self.oracle.poll, 2)):
                        return group
                self._tried_alone.add(group)
        return None

    def _delete(self, blocks: list[Groups], limit: int) -> Groups:
        """Takes from `latest` the blocks that it can do without, the largest first. Gives the
        constraints that stay only because a check ran out of patience."""
        assert self.latest is not None
        fixed = self.latest.difference(*blocks)
        doubts: set[int] = set()

        def refute(some: list[Groups]) -> list[Groups] | None:
            assert self.latest is not None
            groups = fixed.union(*some)
            try:
                if not self.oracle.is_refuted(groups, Patience(self.oracle.poll, limit)):
                    doubts.difference_update(self.latest - groups)
                    return None
            except Inconclusive:  # the range would stand in for the constraints that are left out
                doubts.difference_update(self.latest - groups)
                return None
            except GaveUp:
                doubts.update(self.latest - groups)
                return None
            self.latest = groups
            return some

        shrink(sorted(blocks, key=lambda block: -len(self.problem.flat(block))), refute)
        return self.latest & doubts
