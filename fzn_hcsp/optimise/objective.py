"""Reads the objective as a weighted sum, through the equations that define it and its terms."""

import cython
from cython.cimports.fzn_hcsp.engine.types import View
from cython.cimports.fzn_hcsp.model.types import FlatConstraint, Relation, constant, payload
from cython.cimports.fzn_hcsp.native import i32, i64
from cython.cimports.fzn_hcsp.search.search import Search


def objective_as_sum(search: Search) -> tuple[dict[int, int], int]:
    """Positive weights by signed variable, and a constant. In every solution they make the cost."""
    # A load that fails stops early, and reading the equations after it would make variables.
    definitions = {} if search.engine.domains.failed else _find_definitions(search)
    total: dict[int, int] = {}  # by even variable; that of variable 0 is the constant
    _add_view(total, search.cost, 1)
    pending = list(total)
    while pending:
        var = pending.pop()
        if var in definitions and total.get(var):
            equation = _equation(search, definitions.pop(var))
            if abs(equation.get(var, 0)) == 1:
                factor = -total[var] * equation[var]
                pending += [_add(total, x, factor * weight) for x, weight in equation.items()]
    offset = total.pop(0)
    return {var + (weight < 0): abs(weight) for var, weight in total.items() if weight}, offset


@cython.cfunc
def _add(total: dict[int, int], var: int, weight: int) -> int:
    total[var & ~1] = total.get(var & ~1, 0) + (-weight if var & 1 else weight)
    return var & ~1


@cython.cfunc
def _equation(search: Search, index: i32) -> dict[int, int]:
    """A sum that is zero."""
    model, c = search.model, cython.address(search.model.constraints[index])
    total: dict[int, int] = {}
    _add_view(total, search.variables.view(model.scalar(c, 2)), -1)
    for place in range(model.array(c, 1).size):
        x = search.variables.view(model.item(model.array(c, 1), place))
        _add_view(total, x, payload(model.item(model.array(c, 0), place)))
    return total


@cython.cfunc
def _add_view(total: dict[int, int], x: View, weight: int) -> None:
    _add(total, 0, weight * x.offset)
    if x.var > 1:
        _add(total, x.var, weight)


@cython.cfunc
def _find_definitions(search: Search) -> dict[int, int]:
    """By even variable: the longest equation that seems to define it."""
    model = search.model
    found: dict[int, tuple[int, int]] = {}
    for index in range(model.constraints.size()):
        c = cython.address(model.constraints[index])
        if c.relation == Relation.LIN_EQ and c.control == constant(1):
            var, size = _subject(search, c), model.array(c, 1).size
            if var and size > found.get(var, (0, 0))[0]:
                found[var] = size, index
    return {var: index for var, (_, index) in found.items()}


@cython.cfunc
def _subject(search: Search, c: cython.pointer[FlatConstraint]) -> i32:
    """The objective, or else the one widest variable if its coefficient is ±1; or else 0."""
    model, d = search.model, search.engine.domains
    subject: i32 = 0
    widest: i64 = 1
    for place in range(model.array(c, 1).size):
        operand = model.item(model.array(c, 1), place)
        if not search.variables.is_made(operand):
            continue
        var = search.variables.view(operand).var & ~1
        is_unit: bool = abs(payload(model.item(model.array(c, 0), place))) == 1
        if is_unit and var == search.cost.var & ~1:
            return var
        if d.width(var) >= widest:
            subject = var if is_unit and d.width(var) > widest else 0
            widest = d.width(var)
    return subject
