"""Explanation steps, and the rewritings of a sequence that need no solver."""

from collections.abc import Iterable
from math import inf
from typing import NamedTuple

from fzn_hcsp.model.builder import LARGEST
from fzn_hcsp.model.value_sets import End, Ranges, complement, intersection

SetAtom = tuple[int, Ranges]  # that an operand has one of the values
ProofLine = tuple[int, int, list[SetAtom], SetAtom | None, list[int] | None]


class Fact(NamedTuple):
    """That a variable lies inside or outside `lo..hi`. A solver can assume it as it stands."""

    variable: int
    lo: int
    hi: int
    inside: bool

    def opposite(self) -> "Fact":
        return Fact(self.variable, self.lo, self.hi, not self.inside)

    def values(self) -> Ranges:
        run = ((-inf if self.lo <= -LARGEST else self.lo, inf if self.hi >= LARGEST else self.hi),)
        return run if self.inside else complement(run)


class FlatStep(NamedTuple):
    """The constraints and the facts used imply the facts derived or, if there are none, false."""

    constraints: frozenset[int]
    uses: tuple[Fact, ...]
    derives: tuple[Fact, ...]


def excluding(variable: int, lo: End, hi: End) -> Fact:
    return Fact(variable, int(max(lo, -LARGEST)), int(min(hi, LARGEST)), False)


def narrowed(domain: Ranges, facts: Iterable[Fact]) -> Ranges:
    for fact in facts:
        domain = intersection(domain, fact.values())
    return domain


def cited(steps: list[FlatStep]) -> frozenset[int]:
    return frozenset(group for step in steps for group in step.constraints)


def effort(steps: list[FlatStep]) -> int:
    """What a reader pays: a step of n constraints counts as n² steps of one."""
    return sum(max(len(step.constraints), 1) ** 2 for step in steps)


def trim(steps: list[FlatStep]) -> list[FlatStep]:
    """Keeps what the last step rests on, with each fact derived just once."""
    first = {fact: n for n, step in reversed(list(enumerate(steps))) for fact in step.derives}
    kept, needed = [steps[-1]], set(steps[-1].uses)
    for n in reversed(range(len(steps) - 1)):
        derives = tuple(fact for fact in steps[n].derives if fact in needed and first[fact] == n)
        if derives:
            kept.append(steps[n]._replace(derives=derives))
            needed.update(steps[n].uses)
    return kept[::-1]


def merge(steps: list[FlatStep]) -> list[FlatStep]:
    """Joins steps that have the same constraints, wherever the order of the facts allows."""
    while len(merged := _merge_once(steps)) < len(steps):
        steps = merged
    return steps


def _merge_once(steps: list[FlatStep]) -> list[FlatStep]:
    """A step joins an earlier one that has all its facts to hand, or else takes in an earlier one
    that nothing between them uses."""
    slots: dict[int, FlatStep] = {}
    derived_at: dict[Fact, int] = {}
    places: dict[frozenset[int], list[int]] = {}
    used: set[int] = set()
    for place, step in enumerate(steps):
        alike = places.setdefault(step.constraints, [])
        ready = max((derived_at[fact] for fact in step.uses), default=0)
        hosts = [earlier for earlier in alike if earlier >= ready]
        if hosts and step.derives:
            place, step = hosts[0], _joined(slots[hosts[0]], step)
        else:
            if alike and alike[-1] not in used:
                step = _joined(slots.pop(alike.pop()), step)
            alike.append(place)
        slots[place] = step
        derived_at.update(dict.fromkeys(step.derives, place))
        used.update(derived_at[fact] for fact in step.uses)
    return trim(list(slots.values()))


def _joined(first: FlatStep, second: FlatStep) -> FlatStep:
    uses = first.uses + tuple(fact for fact in second.uses if fact not in first.derives)
    derives = first.derives + second.derives if second.derives else ()
    return FlatStep(first.constraints, tuple(dict.fromkeys(uses)), derives)
