"""Flat values, and the constraints that name or require them.

Whatever the declared bounds decide is folded away, so constant inputs give constant results.
"""

from collections.abc import Iterable
from math import inf
from typing import NamedTuple

from fzn_hcsp.model.builder import FALSE, LARGEST, Builder, constant_in, operand_of
from fzn_hcsp.model.value_sets import EVERYTHING, End, Ranges, clip, complement, preimage, union

DEFINITION = 0  # the line of a constraint that only gives a value a name
BOOLEAN: Ranges = ((0, 1),)


class LinearForm(NamedTuple):
    terms: tuple[tuple[int, int], ...]  # a variable and its coefficient, by variable
    offset: int


class SetTest(NamedTuple):
    """That an operand lies in a set."""

    operand: int
    values: Ranges

    def opposite(self) -> "SetTest":
        return SetTest(self.operand, complement(self.values))


class FlatCondition(NamedTuple):
    """A test in the form that a solver can assume. An end at ±LARGEST is no end."""

    operand: int
    lo: int
    hi: int
    inside: bool

    def as_test(self) -> SetTest:
        lo, hi = (
            (-inf if self.lo == -LARGEST else self.lo),
            (inf if self.hi == LARGEST else self.hi),
        )
        test = SetTest(self.operand, ((lo, hi),))
        return test if self.inside else test.opposite()


ALWAYS = SetTest(FALSE, EVERYTHING)
NEVER = ALWAYS.opposite()
RelationCall = tuple[str, list[list[int]]]  # a relation and its arguments


def linear_of(operand: int) -> LinearForm:
    value = constant_in(operand)
    return LinearForm(((operand, 1),), 0) if value is None else LinearForm((), value)


def combine(parts: Iterable[tuple[int, LinearForm]]) -> LinearForm:
    coefficients: dict[int, int] = {}
    offset = 0
    for weight, part in parts:
        offset += weight * part.offset
        for x, coefficient in part.terms:
            coefficients[x] = coefficients.get(x, 0) + weight * coefficient
    return LinearForm(tuple(sorted(term for term in coefficients.items() if term[1])), offset)


class FlatBuilder:
    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.names: dict[object, int] = {}  # what has been defined, so that it is defined once

    def bounds(self, x: LinearForm) -> tuple[End, End]:
        lo: End = x.offset
        hi: End = x.offset
        for operand, coefficient in x.terms:
            least, most = self.builder.bounds(operand)[:: 1 if coefficient > 0 else -1]
            lo, hi = lo + coefficient * least, hi + coefficient * most
        return lo, hi

    # Integers

    def operand(self, x: LinearForm) -> int:
        if not x.terms:
            return operand_of(x.offset)
        if x == linear_of(x.terms[0][0]):
            return x.terms[0][0]
        if x not in self.names:
            name = self.names[x] = self.builder.new_variable((self.bounds(x),))
            definition = combine([(1, x), (-1, linear_of(name))])
            self.builder.add(*_comparison("lin_eq", definition, 0), DEFINITION)
        return self.names[x]

    def function(
        self, relation: str, inputs: list[list[LinearForm]], lo: End, hi: End
    ) -> LinearForm:
        """The result of a relation, which is known to lie within `lo..hi`."""
        if lo == hi:
            return LinearForm((), int(lo))
        arguments = [list(map(self.operand, argument)) for argument in inputs]
        key = (relation, *map(tuple, arguments))
        if key not in self.names:
            result = self.names[key] = self.builder.new_variable(((lo, hi),))
            arguments.insert(0 if relation == "max" else len(arguments), [result])
            self.builder.add(relation, arguments, DEFINITION)
        return linear_of(self.names[key])

    def indicator(self, test: SetTest) -> LinearForm:
        if test in (ALWAYS, NEVER):
            return LinearForm((), int(test == ALWAYS))
        bit, is_positive = self._bit(test)
        return linear_of(bit) if is_positive else LinearForm(((bit, -1),), 1)

    # Booleans

    def membership(self, x: LinearForm, values: Ranges) -> SetTest:
        form = self._membership_form(x, values)
        return form if isinstance(form, SetTest) else SetTest(self._reify(form), ((1, inf),))

    def disjunction(self, tests: Iterable[SetTest]) -> SetTest:
        form = self._disjunction_form(tests)
        return form if isinstance(form, SetTest) else SetTest(self._reify(form), ((1, inf),))

    def pinned_terms(self, x: LinearForm, values: Ranges) -> list[SetTest]:
        """If just one of its bounds is among the values, that each term is at its own."""
        lo, hi = self.bounds(x)
        inside = clip(values, lo, hi)
        if len(x.terms) < 2 or inside not in (((lo, lo),), ((hi, hi),)):
            return []
        is_high = inside[0][0] == hi
        ends = ((y, self.builder.bounds(y)[(factor > 0) == is_high]) for y, factor in x.terms)
        return [SetTest(y, ((end, end),)) for y, end in ends]

    def condition(self, test: SetTest) -> FlatCondition:
        values, is_inside = self._simplest(test)
        if len(values) == 1 and not self._far_ends(test):
            return FlatCondition(test.operand, int(values[0][0]), int(values[0][1]), is_inside)
        bit, is_positive = self._bit(test)
        return FlatCondition(bit, 1, 1, is_positive)

    def require_membership(self, x: LinearForm, values: Ranges, line: int) -> None:
        self._require(self._membership_form(x, values), line)

    def require_any(self, tests: Iterable[SetTest], line: int) -> None:
        self._require(self._disjunction_form(tests), line)

    def require_implied(self, test: SetTest, x: LinearForm, values: Ranges, line: int) -> None:
        """If the test holds, `x` is among the values."""
        form = self._membership_form(x, values)
        if isinstance(form, SetTest):
            self.require_any([test.opposite(), form], line)
        elif test != NEVER:
            self.builder.add(*form, line, self.operand(self.indicator(test)), is_implied=True)

    def _membership_form(self, x: LinearForm, values: Ranges) -> SetTest | RelationCall:
        decided = _decide(values, *self.bounds(x))
        if decided is not None:
            return decided
        if len(x.terms) == 1:
            operand, coefficient = x.terms[0]
            return self._test(operand, preimage(values, coefficient, x.offset))
        for relation, ranges in ("lin_eq", values), ("lin_ne", complement(values)):
            if len(ranges) == 1 and ranges[0][0] == ranges[0][1]:
                return _comparison(relation, x, ranges[0][0])
        if len(values) == 1 and values[0][0] == -inf:
            return _comparison("lin_le", x, values[0][1])
        if len(values) == 1 and values[0][1] == inf:
            return _comparison("lin_le", combine([(-1, x)]), -values[0][0])
        return SetTest(self.operand(x), values)

    def _disjunction_form(self, tests: Iterable[SetTest]) -> SetTest | RelationCall:
        sets: dict[int, list[tuple[End, End]]] = {}
        for test in tests:
            sets.setdefault(test.operand, []).extend(test.values)
        merged = [self._test(operand, union(values)) for operand, values in sets.items()]
        if ALWAYS in merged:
            return ALWAYS
        merged = [test for test in merged if test != NEVER]
        if len(merged) <= 1:
            return merged[0] if merged else NEVER
        bits = list(map(self._bit, merged))
        return "clause", [[bit for bit, sign in bits if sign == side] for side in (True, False)]

    def _test(self, operand: int, values: Ranges) -> SetTest:
        return _decide(values, *self.builder.bounds(operand)) or SetTest(operand, values)

    def _simplest(self, test: SetTest) -> tuple[Ranges, bool]:
        """The test's values or the others, whichever are the fewer ranges, and which."""
        lo, hi = self.builder.bounds(test.operand)
        lo, hi = max(lo, -LARGEST), min(hi, LARGEST)
        inside, outside = clip(test.values, lo, hi), clip(complement(test.values), lo, hi)
        is_inside = (len(inside), outside) < (len(outside), inside)  # of a bit's two, the upper
        if far := self._far_ends(test):  # keep the edge of the range, to show that this rests on it
            edge = LARGEST if far[0] > 0 else -LARGEST
            is_inside = bool(clip(inside, edge, edge))
        return (inside if is_inside else outside), is_inside

    def _far_ends(self, test: SetTest) -> list[End]:
        """Those that the edge of the range hides, on a side where the variable is unbounded."""
        sides = self.builder.bounds(test.operand)
        ends = [end for ends in test.values for end in ends if LARGEST <= abs(end) < inf]
        return [end for end in ends if end * inf in sides]

    def _bit(self, test: SetTest) -> tuple[int, bool]:
        """A 0/1 variable, and whether it stands for the test or for its opposite."""
        values, is_inside = self._simplest(test)
        if values == ((1, 1),) and self.builder.bounds(test.operand) == (0, 1):
            return test.operand, is_inside
        if self._far_ends(test):  # two that agree within the range may differ beyond it
            return self._reify(_set_membership(test.operand, values), test.values), is_inside
        if len(values) == 1:
            (lo, hi), x = values[0], linear_of(test.operand)
            if lo == -LARGEST:
                return self._reify(_comparison("lin_le", x, hi)), is_inside
            if hi == LARGEST:
                return self._reify(_comparison("lin_le", combine([(-1, x)]), -lo)), is_inside
        return self._reify(_set_membership(test.operand, values)), is_inside

    def _reify(self, call: RelationCall, meaning: Ranges = ()) -> int:
        key = (call[0], meaning, *map(tuple, call[1]))
        if key not in self.names:
            self.names[key] = self.builder.new_variable(BOOLEAN)
            self.builder.add(*call, DEFINITION, self.names[key])
        return self.names[key]

    def _require(self, form: SetTest | RelationCall, line: int) -> None:
        if not isinstance(form, SetTest):
            self.builder.add(*form, line)
        elif form == NEVER:
            self.builder.add("clause", [[], []], line)
        elif form != ALWAYS:
            self._require_test(form, line)

    def _require_test(self, test: SetTest, line: int) -> None:
        """An open side stays open: bounds are inferred from these, and none may be made up."""
        values = clip(test.values, *self.builder.bounds(test.operand))
        lo, hi = values[0][0], values[-1][1]
        if -LARGEST <= lo and hi <= LARGEST:
            self.builder.add(*_set_membership(test.operand, values), line)
            return
        if lo > -inf:
            self.builder.add(
                *_comparison("lin_le", LinearForm(((test.operand, -1),), 0), -lo), line
            )
        if hi < inf:
            self.builder.add(*_comparison("lin_le", linear_of(test.operand), hi), line)
        if gaps := clip(complement(values), max(lo, -LARGEST), min(hi, LARGEST)):
            self.builder.add(*_set_membership(test.operand, gaps), line, FALSE)


def _decide(values: Ranges, lo: End, hi: End) -> SetTest | None:
    inside = clip(values, lo, hi)
    return NEVER if not inside else ALWAYS if inside == ((lo, hi),) else None


def _comparison(relation: str, x: LinearForm, limit: End) -> RelationCall:
    coefficients = [operand_of(coefficient, True) for _, coefficient in x.terms]
    operands = [operand for operand, _ in x.terms]
    return relation, [coefficients, operands, [operand_of(limit - x.offset, True)]]


def _set_membership(operand: int, values: Ranges) -> RelationCall:
    return "in", [[operand], [operand_of(end) for ends in values for end in ends]]
