"""Linear consequences of the integer constraints, for the LP of a mixed model."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

from fzn_hcsp.floats.integer_records import IntegerRecord, records_of
from fzn_hcsp.floats.integer_writer import IntegerWriter
from fzn_hcsp.model.builder import FALSE, TRUE, constant_in, operand_of

Condition = tuple[int, bool]  # a Boolean operand, and its value
Summands = list[tuple[int, int]]  # coefficients and operands
UNCONDITIONAL = (TRUE, True)
LINEAR = ("eq", "le", "lt", "lin_eq", "lin_le", "plus")
MAX_BITS = 200  # for the index of an integer element


@dataclass(slots=True)
class IntegerRow:
    summands: Summands
    lo: float
    hi: float
    condition: Condition = UNCONDITIONAL

    def operands(self) -> list[int]:
        every = [*(operand for _, operand in self.summands), self.condition[0]]
        return [operand for operand in every if constant_in(operand) is None]


class IntegerRows:
    """A *bit* is a Boolean that says whether a variable has a value."""

    def __init__(self, writer: IntegerWriter) -> None:
        self.writer = writer
        self.records = records_of(writer.builder.build())
        self.names: dict[int, int] = {}  # a variable, and another that is equal to it
        self.ranges: dict[int, tuple[float, float]] = {}  # by name
        self.shifts: dict[int, tuple[int, int]] = {}  # a variable, as another plus a constant
        self.bits: dict[int, dict[int, int]] = {}  # by unshifted variable, and its value
        for record in self.records:
            self._note_alias(record)
        for record in self.records:
            self._note_bit(record)

    def name_of(self, operand: int) -> int:
        """One operand for all those that are equal."""
        path = []
        while operand in self.names:
            path.append(operand)
            operand = self.names[operand]
        self.names.update(dict.fromkeys(path, operand))
        return operand

    def range_of(self, name: int) -> tuple[float, float]:
        """The bounds that all the operands of a name have."""
        return self.ranges.get(name) or self.writer.bounds(name)

    def bit(self, operand: int, value: int) -> int:
        """It is made if there is none."""
        root, shift = self._unshifted(operand)
        bits = self.bits.setdefault(root, {})
        if value - shift not in bits:
            bit = bits[value - shift] = self.writer.new_boolean()
            self.writer.add("eq", [[operand], [operand_of(value)]], bit)
        return bits[value - shift]

    def rows(self) -> list[IntegerRow]:
        """Once, after the last bit is asked for."""
        rows = [row for record in self.records for row in self._rows_of(record)]
        for record in self.records:
            if record.name in ("all_different", "circuit", "subcircuit"):
                rows += self._distinct(record.arguments[0])
        return rows + [row for root in self.bits for row in self._ties(root)]

    def nonlinear_operands(self) -> set[int]:
        """Those with bits, or in any constraint but an unconditional sum."""
        found = set(self.bits)
        for record in self.records:
            if record.name not in LINEAR or record.control != TRUE:
                found.update([record.control], *record.arguments)
        return {self.name_of(operand) for operand in found}

    def _unshifted(self, operand: int) -> tuple[int, int]:
        total = 0
        while operand in self.shifts:
            operand, shift = self.shifts[operand]
            total += shift
        return operand, total

    def _note_alias(self, record: IntegerRecord) -> None:
        if record.name not in ("eq", "lin_eq") or record.control != TRUE:
            return
        summands, limit = _variables_and_limit(_sum_of(record))
        if sorted(a for a, _ in summands) != [-1, 1]:
            return
        (_, x), (_, y) = sorted(summands)  # y = x + limit
        if not limit and self.name_of(x) != self.name_of(y):
            los, his = zip(*(self.range_of(self.name_of(each)) for each in (x, y)), strict=True)
            self.names[self.name_of(y)] = self.name_of(x)
            self.ranges[self.name_of(x)] = max(los), min(his)
        (x, x_shift), (y, y_shift) = self._unshifted(x), self._unshifted(y)
        shift = x_shift + limit - y_shift
        if x != y:
            self.shifts[max(x, y)] = (x, shift) if x < y else (y, -shift)

    def _note_bit(self, record: IntegerRecord) -> None:
        if record.name == "eq" and record.is_reified:
            summands, limit = _variables_and_limit(_sum_of(record))
            if len(summands) == 1:
                root, shift = self._unshifted(summands[0][1])
                value = limit * summands[0][0] - shift
                self.bits.setdefault(root, {}).setdefault(value, record.control)

    def _rows_of(self, record: IntegerRecord) -> Iterator[IntegerRow]:
        name, arguments = record.name, record.arguments
        if name in LINEAR:
            yield from _comparison(record)
        elif name in ("and", "or", "clause"):
            yield from _connective(record)
        elif name == "ne" and record.control == TRUE and self._are_boolean(arguments):
            yield IntegerRow([(1, arguments[0][0]), (1, arguments[1][0])], 1, 1)
        elif name == "times" and self._are_boolean(arguments):
            yield from _connective(IntegerRecord("and", arguments[:2], arguments[2][0], True))
        elif name in ("max", "min", "array_max", "array_min", "abs"):
            result = arguments[0 if name.startswith("array") else -1][0]
            items = arguments[1] if name.startswith("array") else [x for (x,) in arguments[:-1]]
            sign = -1 if name.endswith("min") else 1
            yield from (IntegerRow([(sign, result), (-sign, x)], 0, inf) for x in items)
            if name == "abs":
                yield IntegerRow([(1, result), (1, items[0])], 0, inf)
        elif name == "element":
            yield from self._element(arguments[0][0], arguments[1], arguments[2][0])

    def _are_boolean(self, arguments: list[list[int]]) -> bool:
        ends = [end for (operand,) in arguments for end in self.writer.bounds(operand)]
        return min(ends) >= 0 and max(ends) <= 1

    def _element(self, index: int, items: list[int], result: int) -> Iterator[IntegerRow]:
        lo, hi = self.writer.bounds(index)
        if min(hi, len(items)) - max(lo, 1) >= MAX_BITS:
            return
        places = self.writer.values(index, 1, len(items))
        bits = [self.bit(index, place) for place in places]
        for side, sign in ((0, 1), (1, -1)):
            ends = [self.writer.bounds(items[place - 1])[side] for place in places]
            if all(abs(end) < inf for end in ends):
                summands = [(-sign * int(end), bit) for end, bit in zip(ends, bits, strict=True)]
                yield IntegerRow([(sign, result), *summands], 0, inf)
        for place, bit in zip(places, bits, strict=True):
            if constant_in(items[place - 1]) is None:
                summands = [(1, result), (-1, items[place - 1])]
                yield IntegerRow(summands, 0, 0, (bit, True))

    def _ties(self, root: int) -> Iterator[IntegerRow]:
        """Between a variable and its bits. Some values may have none."""
        bits, (lo, hi) = self.bits[root], self.writer.bounds(root)
        if hi - lo > 100 * len(bits):
            return
        others = [value for value in self.writer.values(root, lo, hi) if value not in bits]
        yield IntegerRow([(1, bit) for bit in bits.values()], 0 if others else 1, 1)
        for sign, rest in ((1, min(others, default=0)), (-1, max(others, default=0))):
            summands = [(sign * (rest - value), bit) for value, bit in bits.items()]
            yield IntegerRow([(sign, root), *summands], sign * rest, inf)

    def _distinct(self, operands: list[int]) -> Iterator[IntegerRow]:
        takers: dict[int, Summands] = {}
        for operand in operands:
            root, shift = self._unshifted(operand)
            for value, bit in self.bits.get(root, {}).items():
                takers.setdefault(value + shift, []).append((1, bit))
        yield from (IntegerRow(summands, 0, 1) for summands in takers.values() if len(summands) > 1)


def _sum_of(record: IntegerRecord) -> Summands:
    """The left side less the right."""
    *left, (right,) = record.arguments
    if record.name.startswith("lin_"):
        return [*zip((a >> 1 for a in left[0]), left[1], strict=True), (-1, right)]
    return [*((1, x) for (x,) in left), (-1, right)]


def _variables_and_limit(summands: Summands) -> tuple[Summands, int]:
    limit = -sum(a * (constant_in(x) or 0) for a, x in summands)
    return [(a, x) for a, x in summands if constant_in(x) is None], limit


def _comparison(record: IntegerRecord) -> Iterator[IntegerRow]:
    is_equation = record.name in ("eq", "lin_eq", "plus")
    summands, hi = _sum_of(record), -1 if record.name == "lt" else 0
    if record.control != FALSE:
        yield IntegerRow(summands, 0 if is_equation else -inf, hi, (record.control, True))
    if record.is_reified and record.control != TRUE and not is_equation:
        yield IntegerRow(summands, hi + 1, inf, (record.control, False))


def _connective(record: IntegerRecord) -> Iterator[IntegerRow]:
    """An `and` is the opposite of a clause of opposites."""
    is_and, control = record.name == "and", record.control
    literals = [
        (operand, not is_and and not (record.name == "clause" and position))
        for position, operands in enumerate(record.arguments)
        for operand in operands
    ]
    if record.is_reified or not is_and:
        yield from _clause([*literals, (control, is_and)])
    if record.is_reified or is_and:
        for operand, value in literals:
            yield from _clause([(operand, not value), (control, not is_and)])


def _clause(literals: list[Condition]) -> Iterator[IntegerRow]:
    if (TRUE, True) not in literals and (FALSE, False) not in literals:
        summands = [(1 if value else -1, operand) for operand, value in literals]
        yield IntegerRow(summands, 1 - sum(not value for _, value in literals), inf)
