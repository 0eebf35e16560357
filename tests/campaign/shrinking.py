"""Makes a failing case smaller, one step at a time, for as long as it fails in the same way."""

import random
from dataclasses import replace
from typing import NamedTuple

from campaign.batches import flatten_one
from campaign.cases import Case
from campaign.compiling import Refused
from campaign.enumeration import TooLarge
from campaign.expressions import Constant
from campaign.judging import try_case
from campaign.solving import Fault

TRIALS = 300
TRIALS_OF_A_HANG = 4  # each can take the whole time limit


class Failure(NamedTuple):
    case: Case
    flat: str
    fault: Fault


def shrink(failure, minizinc):
    kind, before = failure.fault.kind, None
    trials = TRIALS_OF_A_HANG if kind == "hang" else TRIALS
    while failure is not before:
        before = failure
        for step in STEPS:
            place = 0
            while trials and place < len(candidates := list(step(failure.case))):
                trials -= 1
                other = _failure_of(candidates[place], failure, minizinc)
                if other and other.fault.kind == kind:
                    failure = other
                else:
                    place += 1
    return failure


def _failure_of(case, known, minizinc):
    try:
        expected = case.solutions()
        flat = known.flat if case.text() == known.case.text() else flatten_one(case, minizinc)
        try_case(case, expected, flat)
    except Fault as fault:
        return Failure(case, flat, fault)
    except (Refused, TooLarge):
        pass
    return None


def _spliced(items, place, *others):
    return (*items[:place], *others, *items[place + 1 :])


def _without_idle_variables(case):
    used = {
        i for part in (*case.constraints, *case.annotations, case.objective) for i in part.scope
    }
    return replace(case, variables=tuple(v for v in case.variables if v.index in used))


def _fewer_annotations(case):
    for place in range(len(case.annotations)):
        yield replace(case, annotations=_spliced(case.annotations, place))


def _fewer_constraints(case):
    for place in reversed(range(len(case.constraints))):
        yield _without_idle_variables(replace(case, constraints=_spliced(case.constraints, place)))


def _fewer_variables(case):
    if len((smaller := _without_idle_variables(case)).variables) < len(case.variables):
        yield smaller


def _plainer_question(case):
    if case.hidden:
        yield replace(case, hidden=frozenset())
    if case.route != "plain":
        yield replace(case, route="plain")
    elif case.goal != "satisfy" or not case.settings.get("all_solutions"):
        listing = case.settings | {"all_solutions": True}
        yield replace(case, goal="satisfy", objective=Constant(0), settings=listing)


def _simpler_constraints(case):
    for place, constraint in enumerate(case.constraints):
        for other in constraint.simpler():
            yield replace(case, constraints=_spliced(case.constraints, place, other))


def _smaller_domains(case):
    for place, variable in enumerate(case.variables):
        for keep in (variable.domain[0], variable.domain[-1]):
            other = replace(variable, domain=list(variable.domain))
            other.narrow(random.Random(0), keep)
            if other.domain != variable.domain:
                yield replace(case, variables=_spliced(case.variables, place, other))


def _default_settings(case):
    for name in sorted(case.settings.keys() - {"all_solutions"}):
        yield replace(case, settings={k: v for k, v in case.settings.items() if k != name})


STEPS = (
    _plainer_question,
    _fewer_annotations,
    _fewer_constraints,
    _fewer_variables,
    _default_settings,
    _simpler_constraints,
    _smaller_domains,
)
