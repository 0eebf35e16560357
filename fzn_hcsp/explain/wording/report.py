"""An explanation in the user's words, as data. `text` and `page` lay it out."""

from collections import defaultdict
from dataclasses import dataclass, field
from math import inf
from typing import Any, NamedTuple

from fzn_hcsp.explain.problem import Problem
from fzn_hcsp.explain.steps import Fact, FlatStep, narrowed
from fzn_hcsp.explain.wording.names import ConstraintName, DomainName, Place, UserNames
from fzn_hcsp.model.value_sets import Ranges

FORMAT = 1  # of the JSON
HEADLINES = {
    "unsatisfiable": "The model has no solution.",
    "satisfiable": "The model has a solution, so there is nothing to explain.",
    "optimal": "The best objective is {}. Nothing better is possible.",
    "unknown": "The time was up before the model was solved.",
}


class Claim(NamedTuple):
    """All that one step says of one variable, or all of that which another step uses."""

    step: int  # that derived it, from 1
    variable: int
    values: Ranges  # those of the declared domain that it leaves
    text: str
    stated: Ranges  # the values that the text allows, whatever the domain


@dataclass
class WordedStep:
    constraints: list[int]
    scope: list[int]  # the variables of the constraints
    uses: list[Claim]
    derives: list[Claim]
    domains: list[DomainName] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


@dataclass
class Conflict:
    constraints: list[int]
    is_minimal: bool
    domains: list[DomainName] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


class Drop(NamedTuple):
    """Constraints without which there is a solution."""

    constraints: list[int]
    is_smallest: bool
    is_origin: bool = False  # they are all the instances of one site


class ValueChange(NamedTuple):
    """A value with which there is a solution."""

    subject: str
    text: str
    place: Place
    old: int
    new: int
    is_nearest: bool


def worded(steps: list[FlatStep], problem: Problem, names: UserNames) -> list[WordedStep]:
    source = {fact: n for n, step in enumerate(steps, 1) for fact in step.derives}
    order = {x: n for n, x in enumerate(problem.variables)}

    def claims(facts: tuple[Fact, ...]) -> list[Claim]:
        alike = defaultdict(list)
        for fact in sorted(facts, key=lambda fact: (source[fact], order[fact.variable])):
            alike[source[fact], fact.variable].append(fact)
        return [
            Claim(n, x, narrowed(declared, some), *names.variables[x].claim(declared, some))
            for (n, x), some in alike.items()
            for declared in [problem.domain(x)]
        ]

    return [
        WordedStep(sorted(groups), sorted(problem.scope(groups)), claims(uses), claims(derives))
        for groups, uses, derives in steps
    ]


def domain_texts(domains: list[DomainName], most: float = inf) -> list[tuple[Place, str]]:
    """One for each declaration. It names at most `most` variables."""
    by_place = defaultdict(list)
    for domain in domains:
        by_place[domain.place].append(domain)
    return [(place, _domains_text(some, most)) for place, some in by_place.items()]


def _domains_text(domains: list[DomainName], most: float) -> str:
    first, names = domains[0], [domain.variable for domain in domains]
    is_alike = all(domain.text == first.text for domain in domains)
    if is_alike and len(domains) == first.siblings > most:
        return f"each of {names[0]} to {names[-1]} in {first.text}"
    pieces = names if is_alike else list(map(str, domains))
    if len(pieces) > most:
        pieces[int(most) - 1 :] = [f"and {len(pieces) - int(most) + 1} more"]
    return str(first._replace(variable=", ".join(pieces))) if is_alike else ", ".join(pieces)


def reasons_of(step: WordedStep, names: UserNames, most: float = inf) -> list[str]:
    reasons = [str(names.constraints[group]) for group in step.constraints]
    reasons += [f"{text} ({place.location})" for place, text in domain_texts(step.domains, most)]
    return reasons or ["the declared domains"]


def step_texts(steps: list[WordedStep], names: UserNames) -> list[str]:
    return ["\n".join(step_lines(steps, number, names)) for number in range(1, len(steps) + 1)]


def step_lines(
    steps: list[WordedStep], number: int, names: UserNames, most: float = inf
) -> list[str]:
    step, width = steps[number - 1], len(str(len(steps)))
    reasons = reasons_of(step, names, most)
    body = [f"{'and ' if n else 'By  '} {reason}" for n, reason in enumerate(reasons)]
    if step.uses:
        body.append("from " + ", ".join(f"{c.text} ({c.step})" for c in step.uses))
    ending = "".join(f": {remark}" for remark in step.remarks)
    body.append(
        "so   " + (", ".join(c.text for c in step.derives) or f"there is a contradiction{ending}.")
    )
    return [f"{number:>{width}}. {body[0]}", *(" " * (width + 2) + line for line in body[1:])]


@dataclass
class Report:
    status: str = "unknown"  # a key of HEADLINES
    objective: int | None = None
    names: UserNames = field(default_factory=UserNames)
    domains: dict[int, Ranges] = field(default_factory=dict)  # as declared
    conflicts: list[Conflict] = field(default_factory=list)
    has_more_conflicts: bool = False
    steps: list[WordedStep] = field(default_factory=list)
    drops: list[Drop] = field(default_factory=list)
    changes: list[ValueChange] = field(default_factory=list)
    is_finished: bool = False
    notes: list[str] = field(default_factory=list)

    @property
    def headline(self) -> str:
        return HEADLINES[self.status].format(self.objective)

    def data(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "status": self.status,
            "objective": self.objective,
            "finished": self.is_finished,
            "notes": self.notes,
            "conflicts": [self._reasons(c) | {"minimal": c.is_minimal} for c in self.conflicts],
            "more_conflicts": self.has_more_conflicts,
            "steps": [
                self._reasons(step)
                | {
                    "uses": list(map(self._claim, step.uses)),
                    "derives": list(map(self._claim, step.derives)),
                }
                for step in self.steps
            ],
            "drops": [
                {"constraints": self._constraints(drop.constraints), "smallest": drop.is_smallest}
                for drop in self.drops
            ],
            "changes": [
                {"subject": subject, "text": text, **_placed(place)}
                | {"from": old, "to": new, "nearest": is_nearest}
                for subject, text, place, old, new, is_nearest in self.changes
            ],
        }

    def _constraints(self, groups: list[int]) -> list[dict[str, Any]]:
        return [_described(self.names.constraints[group]) for group in groups]

    def _reasons(self, whole: Conflict | WordedStep) -> dict[str, Any]:
        return {
            "constraints": self._constraints(whole.constraints),
            "domains": [
                {"text": str(d), "variable": d.variable, **_placed(d.place)}
                | {"values": None if d.values is None else _ranges(d.values)}
                for d in whole.domains
            ],
            "remarks": whole.remarks,
        }

    def _claim(self, claim: Claim) -> dict[str, Any]:
        return {
            "text": claim.text,
            "step": claim.step,
            "variable": self.names.variables[claim.variable].name,
            "values": _ranges(claim.values),
            "stated": _ranges(claim.stated),
        }


def _ranges(values: Ranges) -> list[list[int | None]]:
    return [[None if isinstance(end, float) else end for end in run] for run in values]


def _placed(place: Place | None) -> dict[str, Any]:
    return {key: place and getattr(place, key) for key in ("file", "line", "last_line")}


def _described(constraint: ConstraintName) -> dict[str, Any]:
    return {
        "name": constraint.name or None,
        "text": constraint.text,
        **_placed(constraint.place),
        "indices": dict(constraint.indices),
        "instance": constraint.instance or constraint.text,
        "data": dict(constraint.data),
        "via": [{"text": place.text, **_placed(place)} for place in constraint.via],
        "trusted": constraint.is_trusted,
    }
