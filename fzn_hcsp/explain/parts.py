"""Parts of a flat model: the variables of each constraint, and some constraints as a model."""

import cython
from cython.cimports.fzn_hcsp.allocation.unwinding import make_room
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.types import (
    FlatConstraint,
    Span,
    Variable,
    constant,
    is_variable,
    payload,
    variable,
)
from cython.cimports.fzn_hcsp.native import i64


def scopes(model: FlatModel) -> list[list[int]]:
    """The variables of each constraint."""
    found = []
    for index in range(model.constraints.size()):
        c = cython.address(model.constraints[index])
        operands = [c.control]
        for position in range(model.arity(c)):
            span = model.array(c, position)
            for item in range(span.size):
                operands.append(model.item(span, item))
        found.append([x for x in dict.fromkeys(operands) if is_variable(x)])
    return found


@cython.final
@cython.cclass
class Part:
    """Some of a model's constraints, as a model with just their variables, renumbered."""

    whole: FlatModel
    switches: set[int]  # variables that are replaced by `true`
    _model: FlatModel
    _operands: dict[int, int]

    def __init__(self, whole: FlatModel, indices: list[int], switches: set[int]) -> None:
        self.whole, self.switches = whole, switches
        self._model, self._operands = FlatModel(), {}
        for index in indices:
            c = cython.address(whole.constraints[index])
            record: FlatConstraint = whole.constraints[index]
            record.control = self.operand(record.control)
            record.first_argument = self._model.arguments.size()
            make_room(self._model.arguments, whole.arity(c))
            make_room(self._model.constraints, 1)
            for position in range(whole.arity(c)):
                span = self._copy(whole.array(c, position))
                self._model.arguments.push_back(span)
            self._model.constraints.push_back(record)

    @property
    def model(self) -> FlatModel:
        return self._model

    @property
    def operands(self) -> dict[int, int]:
        """The part's variables, by those of the whole."""
        return self._operands

    def operand(self, x: i64) -> i64:
        """What stands for `x` in the part. A variable that it lacks is added."""
        if not is_variable(x):
            return x
        if x in self.switches:
            return constant(1)
        if x not in self._operands:
            record: Variable = self.whole.variables[payload(x)]
            record.ranges = self._copy(record.ranges)
            make_room(self._model.variables, 1)
            self._operands[x] = variable(self._model.variables.size())
            self._model.variables.push_back(record)
        return self._operands[x]

    @cython.cfunc
    @cython.exceptval(check=True)
    def _copy(self, span: Span) -> Span:
        copies = [self.operand(self.whole.item(span, item)) for item in range(span.size)]
        start = self._model.operands.size()
        make_room(self._model.operands, span.size)
        for x in copies:
            self._model.operands.push_back(x)
        return Span(start, span.size)
