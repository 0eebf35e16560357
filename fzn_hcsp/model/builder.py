"""Writes and reads a model's records for code that is not compiled.

A vector grows only by `make_room` or `copy_items`, which raise MemoryError and need no guard.
"""

from collections import namedtuple
from math import inf

import cython
from cython.cimports.fzn_hcsp.allocation.unwinding import make_room
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.registry import fault_of_shape
from cython.cimports.fzn_hcsp.model.types import (
    Consistency,
    FlatConstraint,
    Mode,
    Relation,
    Span,
    Variable,
    constant,
    is_variable,
    payload,
    variable,
)
from cython.cimports.fzn_hcsp.native import INFINITY, MAX_VALUE, i32

from fzn_hcsp.model.errors import InputError
from fzn_hcsp.model.registry import numbered_globals
from fzn_hcsp.model.value_sets import Ranges

LARGEST = MAX_VALUE
TRUE = constant(1)
FALSE = constant(0)
OPEN_ENDS = {-INFINITY: -inf, INFINITY: inf}

RELATIONS = {
    "eq": Relation.EQ,
    "ne": Relation.NE,
    "le": Relation.LE,
    "lt": Relation.LT,
    "lin_eq": Relation.LIN_EQ,
    "lin_ne": Relation.LIN_NE,
    "lin_le": Relation.LIN_LE,
    "clause": Relation.CLAUSE,
    "in": Relation.SET_IN,
    "times": Relation.TIMES,
    "div": Relation.DIV,
    "mod": Relation.MOD,
    "abs": Relation.ABS,
    "max": Relation.ARRAY_MAX,
    "element": Relation.ELEMENT,
    **{row.name: relation for relation, row in numbered_globals()},
}
NAMES = {relation: name for name, relation in RELATIONS.items()}


ModelSize = namedtuple("ModelSize", "variables constraints operands")


def size_of(model: FlatModel) -> ModelSize:
    return ModelSize(model.variables.size(), model.constraints.size(), model.operands.size())


def operand_of(value: object, is_wide: bool = False) -> int:
    """A constant. The coefficients and the right-hand side of a sum may be wide."""
    limit = INFINITY - 1 if is_wide else MAX_VALUE
    if not isinstance(value, int) or not -limit <= value <= limit:
        power = 62 if is_wide else 60
        raise InputError(0, f"integer out of range: it must lie within -2^{power}..2^{power}")
    return constant(value)


def variable_number(operand: int) -> int:
    return payload(operand)


def constant_in(operand: int) -> int | None:
    return None if is_variable(operand) else payload(operand)


@cython.final
@cython.cclass
class Builder:
    """Starts from a copy of `base`. An argument is a sequence of operands, one for a scalar."""

    model = cython.declare(FlatModel, visibility="readonly")

    def __init__(self, base: FlatModel | None = None) -> None:
        self.model = FlatModel() if base is None else base.copy()

    def build(self) -> FlatModel:
        """A copy, since a solver keeps its model and closes its domains."""
        return self.model.copy()

    def new_variable(self, domain: Ranges) -> int:
        """A side that passes MAX_VALUE is left open, so that a solver knows when it cuts it."""
        record = Variable(1, 0, Span(0, 0))
        if domain:
            lo, hi = domain[0][0], domain[-1][1]
            record.lo = -INFINITY if lo < -LARGEST else int(min(lo, LARGEST))
            record.hi = INFINITY if hi > LARGEST else int(max(hi, -LARGEST))
        if len(domain) > 1:
            record.ranges = self._store([operand_of(end) for ends in domain for end in ends])
        make_room(self.model.variables, 1)
        self.model.variables.push_back(record)
        return variable(self.model.variables.size() - 1)

    def add(
        self,
        name: str,
        arguments: list[list[int]],
        line: int,
        control: int | None = None,
        is_implied: bool = False,
    ) -> None:
        """With a control, the constraint is reified, or only implied by it."""
        model = self.model
        record = FlatConstraint(
            TRUE if control is None else control,
            model.arguments.size(),
            line,
            RELATIONS[name],
            Mode.IMPLIED if control is None or is_implied else Mode.REIFIED,
            Consistency.DEFAULT,
        )
        make_room(model.arguments, len(arguments))
        make_room(model.constraints, 1)
        for argument in arguments:
            span = self._store(argument)
            model.arguments.push_back(span)
        model.constraints.push_back(record)
        fault = fault_of_shape(model, cython.address(model.constraints.back()))
        if fault is not None:
            raise InputError(line, fault.format(name))

    def size(self) -> "ModelSize":
        return size_of(self.model)

    def has_open_side(self, first: i32) -> bool:
        """Of the variables from that number on."""
        for number in range(first, self.model.variables.size()):
            record: Variable = self.model.variables[number]
            if record.lo == -INFINITY or record.hi == INFINITY:
                return True
        return False

    def variables(self, first: i32 = 0) -> list[int]:
        return [variable(number) for number in range(first, self.model.variables.size())]

    def bounds(self, operand: int) -> tuple[int | float, int | float]:
        if not is_variable(operand):
            return payload(operand), payload(operand)
        record: Variable = self.model.variables[payload(operand)]
        return OPEN_ENDS.get(record.lo, record.lo), OPEN_ENDS.get(record.hi, record.hi)

    def domain(self, operand: int) -> Ranges:
        if is_variable(operand) and self.model.variables[payload(operand)].ranges.size > 0:
            return ranges_in(self._read(self.model.variables[payload(operand)].ranges))
        bounds = self.bounds(operand)
        return (bounds,) if bounds[0] <= bounds[1] else ()

    def headings(self) -> list[tuple[int, str | None]]:
        """Each constraint's line, and its relation if it is unconditional and named above."""
        found = []
        for index in range(self.model.constraints.size()):
            c = cython.address(self.model.constraints[index])
            found.append((c.line, NAMES.get(c.relation) if c.control == TRUE else None))
        return found

    def arguments(self, index: int) -> list[list[int]]:
        c = cython.address(self.model.constraints[index])
        found = []
        for position in range(self.model.arity(c)):
            found.append(self._read(self.model.array(c, position)))
        return found

    @cython.cfunc
    @cython.exceptval(check=True)
    def _store(self, operands: list[int]) -> Span:
        span = Span(self.model.operands.size(), len(operands))
        make_room(self.model.operands, span.size)
        for operand in operands:
            self.model.operands.push_back(operand)
        return span

    @cython.cfunc
    def _read(self, span: Span) -> list[int]:
        return [self.model.item(span, index) for index in range(span.size)]


def ranges_in(argument: list[int]) -> Ranges:
    """The set that an argument stands for."""
    ends = [payload(operand) for operand in argument]
    return tuple(zip(ends[::2], ends[1::2], strict=True))
