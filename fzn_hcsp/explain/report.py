"""An explanation in the user's words, as data and as text."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fzn_hcsp.explain.names import ConstraintName, UserNames
from fzn_hcsp.explain.problem import Problem
from fzn_hcsp.explain.steps import Fact, FlatStep, narrowed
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


class WordedStep(NamedTuple):
    constraints: list[int]
    scope: list[int]  # the variables of the constraints
    uses: list[Claim]
    derives: list[Claim]


def worded(steps: list[FlatStep], problem: Problem, names: UserNames) -> list[WordedStep]:
    source = {fact: n for n, step in enumerate(steps, 1) for fact in step.derives}
    order = {x: n for n, x in enumerate(problem.variables)}

    def claims(facts: tuple[Fact, ...]) -> list[Claim]:
        alike = defaultdict(list)
        for fact in sorted(facts, key=lambda fact: (source[fact], order[fact.variable])):
            alike[source[fact], fact.variable].append(fact)
        return [
            Claim(n, x, narrowed(declared, some), names.variables[x].claim(declared, some))
            for (n, x), some in alike.items()
            for declared in [problem.domain(x)]
        ]

    return [
        WordedStep(sorted(groups), sorted(problem.scope(groups)), claims(uses), claims(derives))
        for groups, uses, derives in steps
    ]


def step_texts(steps: list[WordedStep], names: UserNames) -> list[str]:
    texts, width = [], len(str(len(steps)))
    for number, step in enumerate(steps, 1):
        reasons = [str(names.constraints[group]) for group in step.constraints]
        reasons = reasons or ["the declared domains"]
        body = [f"{'and ' if n else 'By  '} {reason}" for n, reason in enumerate(reasons)]
        if step.uses:
            body.append("from " + ", ".join(f"{c.text} ({c.step})" for c in step.uses))
        body.append(
            "so   " + (", ".join(c.text for c in step.derives) or "there is a contradiction.")
        )
        texts.append(f"{number:>{width}}. " + ("\n  " + " " * width).join(body))
    return texts


@dataclass
class Report:
    status: str = "unknown"  # a key of HEADLINES
    objective: int | None = None
    names: UserNames = field(default_factory=UserNames)
    domains: dict[int, Ranges] = field(default_factory=dict)  # as declared
    steps: list[WordedStep] = field(default_factory=list)
    is_conflict: bool = False  # the one step is a conflicting set, and is shown as a list
    is_finished: bool = False
    notes: list[str] = field(default_factory=list)

    @property
    def headline(self) -> str:
        return HEADLINES[self.status].format(self.objective)

    def text(self) -> str:
        lines = [self.headline]
        if self.steps and self.is_conflict and self.steps[0].constraints:
            lines.append("These constraints cannot all hold:")
            lines += [f"  {self.names.constraints[group]}" for group in self.steps[0].constraints]
        elif self.steps:
            lines += ["", *step_texts(self.steps, self.names)]
        return "\n".join(lines + [f"\nNote: {note}" for note in self.notes]) + "\n"

    def data(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "status": self.status,
            "objective": self.objective,
            "finished": self.is_finished,
            "notes": self.notes,
            "steps": [
                {
                    "constraints": [
                        _described(self.names.constraints[g]) for g in step.constraints
                    ],
                    "uses": list(map(self._claim, step.uses)),
                    "derives": list(map(self._claim, step.derives)),
                }
                for step in self.steps
            ],
        }

    def _claim(self, claim: Claim) -> dict[str, Any]:
        return {
            "text": claim.text,
            "step": claim.step,
            "variable": self.names.variables[claim.variable].name,
            "values": [
                [None if isinstance(end, float) else end for end in r] for r in claim.values
            ],
        }


def _described(constraint: ConstraintName) -> dict[str, Any]:
    place = constraint.place
    return {
        "name": constraint.name or None,
        "text": constraint.text,
        "file": place and place.file,
        "line": place and place.line,
        "indices": dict(constraint.indices),
    }
