"""Finds the declared domains that a conflict or a step rests on."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from contextlib import suppress

from fzn_hcsp.explain.mus import shrink
from fzn_hcsp.explain.oracle import GaveUp, Oracle, Patience
from fzn_hcsp.explain.problem import Problem
from fzn_hcsp.explain.steps import SetAtom
from fzn_hcsp.model.errors import InputError
from fzn_hcsp.model.value_sets import EVERYTHING, complement

PATIENCE = 50  # polls, for a check that may spare a domain
FIRST_PATIENCE = 2000  # for the check with all of them
MOST_WORK = 300_000  # variables times flat constraints; beyond it, arrays are kept or left whole


class DomainSearch:
    """`opened` is a version of `closed` in which some variables have no domains. `groups` and
    `variables` lead from the second to the first, and all arguments are in the terms of `closed`.
    """

    def __init__(
        self,
        closed: Problem,
        opened: Problem,
        groups: Mapping[int, int],
        variables: Mapping[int, int],
        poll: Callable[[], None],
    ) -> None:
        self.closed, self.opened, self.groups, self.variables = closed, opened, groups, variables
        self.oracle = Oracle(opened, poll)
        self._origins = {inner: x for x, inner in variables.items()}

    def is_open(self, x: int) -> bool:
        inner = self.variables.get(x)
        return inner is not None and self.opened.domain(inner) == EVERYTHING != self.closed.domain(
            x
        )

    def narrow(
        self,
        groups: Collection[int],
        uses: list[SetAtom],
        derives: list[SetAtom],
        array_of: Callable[[int], Hashable],
        keep: Callable[[list[int]], None],
    ) -> None:
        """Gives `keep` ever fewer open variables, with whose domains the constraints and `uses`
        imply `derives`, or false if that is empty. It is not called if none are seen to do so."""
        inner = [self.groups[group] for group in groups if group in self.groups]
        scope = {self._origins.get(x) for x in self.opened.scope(inner)}
        scope.update(x for x, _ in uses + derives)
        kept = sorted(x for x in scope if x is not None and self.is_open(x))
        denials = [[(x, complement(values))] for x, values in derives] or [[]]

        def refute(blocks: list[list[int]], patience: int = PATIENCE) -> list[list[int]] | None:
            nonlocal kept
            some = [x for block in blocks for x in block]
            known = uses + [(x, self.closed.domain(x)) for x in some]
            if not all(self.is_refuted(groups, known + denial, patience) for denial in denials):
                return None
            keep(kept := sorted(some))
            return blocks

        if refute([]) is not None or refute([kept], FIRST_PATIENCE) is None:
            return
        arrays = defaultdict(list)
        for x in kept:
            arrays[array_of(x)].append(x)
        if 1 < len(arrays) < len(kept):
            shrink(sorted(arrays.values(), key=len, reverse=True), refute)
        if len(kept) * len(self.opened.flat(inner)) <= MOST_WORK:
            shrink([[x] for x in reversed(kept)], refute)

    def is_refuted(
        self, groups: Collection[int], atoms: Sequence[SetAtom], patience: int = PATIENCE
    ) -> bool:
        """False if in doubt. Without their bounds, sums may be too wide for the solver."""
        inner = [self.groups[group] for group in groups if group in self.groups]
        known = [(self.variables[x], values) for x, values in atoms if x in self.variables]
        with suppress(GaveUp, InputError):
            return self.oracle.is_refuted(inner, Patience(self.oracle.poll, patience), known)
        return False
