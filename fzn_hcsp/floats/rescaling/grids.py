"""Finds the models whose continuous variables lose nothing by keeping to a grid.

Once the integers are fixed, let every constraint on those variables bound one of them, or the
difference of two, by a multiple of the grid's step. Such a system is totally unimodular: if it has
a solution, or an optimum of a linear objective, it has one on the grid. Schedules are of this kind.
"""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from math import inf

from fzn_hcsp.floats.definitions import Definitions, coefficient_of
from fzn_hcsp.floats.integer_records import records_of
from fzn_hcsp.floats.precision import rational
from fzn_hcsp.floats.propagation.intervals import widened
from fzn_hcsp.model.builder import FALSE, TRUE, Builder
from fzn_hcsp.model.floats import (
    Conversion,
    FloatComparison,
    FloatConstraint,
    FloatElement,
    FloatFunction,
    FloatMember,
    FloatModel,
    FloatVariable,
    Term,
    terms_of,
    variables_in,
)

Wish = tuple[int, bool]  # a Boolean, and a value of it that some constraint may need


@dataclass(slots=True)
class Grid:
    variables: list[FloatVariable]
    offsets: list[list[tuple[Fraction, Term]]]  # sums of other terms, which must be on it too
    objective: (
        FloatComparison | None
    )  # the equation that defines it, if it is not among the variables


def grid_in(model: FloatModel, definitions: Definitions) -> Grid | None:
    """None too if there is nothing to decide but the floats, for which the LP is better."""
    free = dict.fromkeys(x for x in model.variables if x not in definitions and x.lo != x.hi)
    constraints = [c for c in model.constraints if not free.keys().isdisjoint(terms_of(c))]
    objective = _equation_of_objective(model, constraints) if model.objective in free else None
    if objective is not None and isinstance(model.objective, FloatVariable):
        free.pop(model.objective, None)
    ends = [end for x in free for end in (x.lo, x.hi) if abs(end) < inf]
    offsets: list[list[tuple[Fraction, Term]]] = [[(Fraction(1), end)] for end in set(ends)]
    for c in constraints:
        found = [] if c is objective else _offsets_of(c, free)
        if found is None:
            return None
        offsets += found
    wishes = _wishes_in(model)
    if not Builder(model.integers).variables() or any(_is_strict(c, wishes) for c in constraints):
        return None
    return Grid(list(free), offsets, objective)


def _equation_of_objective(
    model: FloatModel, constraints: list[FloatConstraint]
) -> FloatComparison | None:
    """If the objective is nowhere else, and its bound on the good side rules nothing out."""
    z = model.objective
    uses = [c for c in constraints if z in terms_of(c)] if isinstance(z, FloatVariable) else []
    if (
        len(uses) != 1
        or not isinstance(c := uses[0], FloatComparison)
        or not isinstance(z, FloatVariable)
    ):
        return None
    if c.comparison != "eq" or c.control != TRUE or not coefficient_of(c, z):
        return None
    scale = model.direction / float(coefficient_of(c, z))
    least = scale * c.limit
    for a, term in zip(c.coefficients, c.terms, strict=True):
        ends = (term.lo, term.hi) if isinstance(term, FloatVariable) else (term,)
        least += min(-scale * a * end for end in ends) if a and term is not z else 0.0
    declared = z.lo if model.direction > 0 else -z.hi
    return c if declared == -inf or declared <= widened((least, least))[1] else None


def _offsets_of(
    c: FloatConstraint, free: dict[FloatVariable, None]
) -> list[list[tuple[Fraction, Term]]] | None:
    """None if it is not made of differences."""
    match c:
        case FloatComparison():
            weights = [coefficient_of(c, x) for x in variables_in(c.terms) if x in free]
            if not (weights and weights[0]) or weights[1:] not in ([], [-weights[0]]):
                return None
            pairs = [*zip(c.coefficients, c.terms, strict=True), (-1.0, c.limit)]
            return [[(rational(a) / weights[0], term) for a, term in pairs if term not in free]]
        case FloatMember() if c.control == TRUE:
            return [[(Fraction(1), end)] for ends in c.ranges for end in ends if abs(end) < inf]
        case FloatElement() | FloatFunction(name="min" | "max"):
            return [[(Fraction(1), term)] for term in terms_of(c) if term not in free]
    return None


def _is_strict(c: FloatConstraint, wishes: set[Wish]) -> bool:
    """Whether a solution may depend on its strict side."""
    return isinstance(c, FloatComparison) and (c.control, c.comparison in ("lt", "ne")) in wishes


def _wishes_in(model: FloatModel) -> set[Wish]:
    """A Boolean that one constraint defines, and only connectives use, may be wanted one way."""
    records, builder = records_of(model.integers), Builder(model.integers)
    controls = [
        c.control for c in model.constraints if isinstance(c, FloatComparison | FloatMember)
    ]
    controls += [record.control for record in records]
    pinned = {
        b for b, count in Counter(controls).items() if count > 1 or builder.bounds(b) != (0, 1)
    }
    pinned.add(model.integers.objective)
    pinned.update(c.operand for c in model.constraints if isinstance(c, Conversion))
    passed: dict[Wish, list[Wish]] = {}
    for record in records:
        if record.name not in ("and", "or", "clause") or not (
            record.is_reified or record.control == TRUE
        ):
            pinned.update([record.control], *record.arguments)
            continue
        for position, operands in enumerate(record.arguments):
            is_negated = record.name == "clause" and position == 1
            for value in (False, True):
                wanted = [(operand, value != is_negated) for operand in operands]
                passed.setdefault((record.control, value), []).extend(wanted)
    pending = [(b, value) for b in pinned - {FALSE, TRUE} for value in (False, True)]
    pending += [(TRUE, True), (FALSE, False)]
    wishes = set(pending)
    for wish in pending:
        for b, value in passed.get(wish, ()):
            if (b, value) not in wishes and b not in (FALSE, TRUE):
                wishes.add((b, value))
                pending.append((b, value))
    return wishes
