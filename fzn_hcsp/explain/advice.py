"""Chooses the repairs that `hcsp explain` offers."""

import re
from contextlib import suppress
from functools import partial
from math import inf

from fzn_hcsp.explain.budget import TimeBudget
from fzn_hcsp.explain.conflicts import ConflictSearch
from fzn_hcsp.explain.minizinc.bounds import Bound
from fzn_hcsp.explain.minizinc.citations import Citations
from fzn_hcsp.explain.oracle import GaveUp, Patience
from fzn_hcsp.explain.repairs import corrections, culprits, nearest_value
from fzn_hcsp.explain.trust import Trust
from fzn_hcsp.explain.wording.report import Drop, Report, ValueChange

MOST_TRIED, MOST_OFFERED = 8, 3  # bounds
LEAST_SCALE = 100
MOST_GUESSES = 5
PATIENCE = 150  # polls
DROPPING, CHANGING = "looking for constraints to drop", "looking for values to change"


class Adviser:
    """Adds the repairs to a report that has its conflicts."""

    def __init__(
        self,
        citations: Citations,
        search: ConflictSearch,
        trust: Trust,
        budget: TimeBudget,
        report: Report,
    ) -> None:
        self.citations, self.search, self.trust = citations, search, trust
        self.budget, self.report = budget, report
        self.bounds: list[Bound] = []

    def run(self) -> None:
        budget = self.budget
        has_several = len(self.report.conflicts) > 1  # as from a mistake in a loop
        budget.attempt(DROPPING, 0.2, partial(self._add_culprits, has_several))
        if not any(drop.is_smallest for drop in self.report.drops):
            if not has_several:
                budget.attempt(DROPPING, 0.2, partial(self._add_culprits, True))
            budget.attempt(DROPPING, 0.25, self._drop_fewest)
        dropped = [g for drop in self.report.drops if not drop.is_origin for g in drop.constraints]
        budget.attempt("reading the data", 0.3, partial(self.citations.word, dropped))
        budget.attempt(CHANGING, 0.5, self._find_bounds)
        for number, bound in enumerate(self.bounds, 1):
            if len(self.report.changes) < (1 if _is_floor(bound) else MOST_OFFERED):
                share = 1 if number == len(self.bounds) else 0.7
                budget.attempt(CHANGING, share, partial(self._move, bound))

    def _drop_fewest(self) -> None:
        drops = self.report.drops
        loops, best = list(drops), None
        for best in map(sorted, corrections(self.search)):
            drops[:] = [Drop(best, len(best) == 1), *(d for d in loops if d.constraints != best)]
        if best:
            drops[0] = Drop(best, is_smallest=True)

    def _add_culprits(self, is_by_origin: bool) -> None:
        """Each constraint that would do alone, or each loop."""
        drops = self.report.drops
        for groups in map(sorted, culprits(self.search, is_by_origin)):
            if all(drop.constraints != groups for drop in drops):
                is_single = len(groups) == 1
                drops[:] = sorted([*drops, Drop(groups, is_single, not is_single)], key=_order)

    def _find_bounds(self) -> None:
        conflict, citations = self.report.conflicts[0], self.citations
        citations.open(conflict.constraints, self.budget.poll)
        trust = self.trust.covers
        found: dict[object, Bound] = {}
        for group, bound in citations.bounds(conflict.constraints, conflict.domains):
            name = bound.parameter.name if bound.parameter else ""
            is_trusted = trust(name, bound.place) or (d := bound.domain) and trust(d.name, d.place)
            if not is_trusted and self._may_help(group, bound):
                found.setdefault(bound.identity, bound)
        self.bounds = sorted(found.values(), key=_preference)[:MOST_TRIED]

    def _may_help(self, group: int, bound: Bound) -> bool:
        """To move a number that stands in one place does no more than to drop its constraints."""
        if group < 0 or group in self.search.trusted:
            return group < 0
        if bound.parameter and not bound.indices:
            return True
        origins = self.search.origins
        alike = frozenset(g for g in self.search.suspects if origins[g] == origins[group])
        singles = [drop.constraints for drop in self.report.drops if len(drop.constraints) == 1]
        return [group] in singles if bound.indices and singles else self.search.is_repair(alike)

    def _move(self, bound: Bound) -> None:
        changes, place = self.report.changes, len(self.report.changes)

        def found(value: int, is_nearest: bool = False) -> None:
            text = bound.statement(value)
            changes[place:] = [
                ValueChange(bound.subject, text, bound.place, bound.value, value, is_nearest)
            ]

        # With one change to offer, a hard search for another is not worth the wait.
        poll = Patience(self.budget.poll, PATIENCE if changes else inf)
        model_with, numbers = partial(self.citations.model.changed, bound), self._numbers()
        is_size = self.citations.source.is_size(bound.parameter)
        scale = 1 if is_size else max([LEAST_SCALE, *map(abs, numbers)])
        guesses = numbers if len(numbers) <= MOST_GUESSES and not is_size else ()
        with suppress(GaveUp):
            value = nearest_value(
                bound.value, bound.direction, model_with, poll, scale, found, guesses
            )
            if value is not None:
                found(value, is_nearest=True)

    def _numbers(self) -> set[int]:
        """The data and the ends of the domains that the conflict shows."""
        conflict, names = self.report.conflicts[0], self.report.names.constraints
        texts = [value for group in conflict.constraints for value in names[group].data.values()]
        texts += [re.sub(r"\[.*?\]", "", names[group].text) for group in conflict.constraints]
        texts += [domain.text.rpartition("=")[2] for domain in conflict.domains]
        return set(map(int, re.findall(r"\b\d{1,18}\b", " ".join(texts))))


def _order(drop: Drop) -> tuple[int, list[int]]:
    return len(drop.constraints), drop.constraints


def _is_floor(bound: Bound) -> bool:
    return bound.domain is not None and bound.direction < 0


def _preference(bound: Bound) -> tuple[bool, bool]:
    """A named limit comes first, and a domain's lower end last."""
    return _is_floor(bound), bound.parameter is None or bool(bound.indices)
