"""A model as domains and alldifferents, if that is all it has."""

from math import inf
from typing import TYPE_CHECKING

from fzn_hcsp.model.builder import Builder, constant_in, ranges_in
from fzn_hcsp.model.errors import InputError
from fzn_hcsp.model.flatten.flat_builder import LinearForm, combine, linear_of
from fzn_hcsp.model.value_sets import Ranges, complement, intersection, preimage, size

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel

ZERO: Ranges = ((0, 0),)
# Where the left side less the right lies.
COMPARISONS: dict[str, Ranges] = {
    "eq": ZERO,
    "ne": complement(ZERO),
    "le": ((-inf, 0),),
    "lt": ((-inf, -1),),
}
NOT_ENCODED = (
    "this constraint has no encoding: only alldifferent, x != y and restrictions of one variable "
    "do. If it is part of an alldifferent, compile with `minizinc -c --solver hcsp-py`"
)


class Puzzle:
    """A cell is a variable of the model, or one occurrence of a constant in an alldifferent."""

    def __init__(self, model: "FlatModel") -> None:
        if model.direction:
            raise InputError(0, "CNF cannot hold an objective: use `solve satisfy`")
        builder = Builder(model)
        self.cells = {operand: cell for cell, operand in enumerate(builder.variables())}
        self.domains = list(map(builder.domain, self.cells))
        self.groups: list[list[int]] = []
        for index, (line, relation) in enumerate(builder.headings()):
            if relation is None or not self._add(relation, builder.arguments(index)):
                raise InputError(line, NOT_ENCODED)

    def unbounded(self) -> list[int]:
        return [x for x, cell in self.cells.items() if size(self.domains[cell]) == inf]

    def _add(self, relation: str, arguments: list[list[int]]) -> bool:
        if relation == "all_different":
            self.groups.append(list(map(self._cell, arguments[0])))
            return True
        if relation == "in":
            return self._restrict(linear_of(arguments[0][0]), ranges_in(arguments[1]))
        values = COMPARISONS.get(relation.removeprefix("lin_"))
        if values is None:
            return False
        *left, (right,) = arguments
        weights = [constant_in(a) or 0 for a in left[0]] if len(left) == 2 else [1]
        terms = zip([*weights, -1], map(linear_of, [*left[-1], right]), strict=True)
        return self._restrict(combine(terms), values)

    def _restrict(self, x: LinearForm, values: Ranges) -> bool:
        if len(x.terms) == 1:
            operand, coefficient = x.terms[0]
            cell = self.cells[operand]
            allowed = preimage(values, coefficient, x.offset)
            self.domains[cell] = intersection(self.domains[cell], allowed)
        elif not x.terms:
            if not intersection(values, ((x.offset, x.offset),)):
                self.domains.append(())
        elif _is_difference(x) and values == COMPARISONS["ne"]:
            self.groups.append([self.cells[operand] for operand, _ in x.terms])
        else:
            return False
        return True

    def _cell(self, operand: int) -> int:
        value = constant_in(operand)
        if value is None:
            return self.cells[operand]
        self.domains.append(((value, value),))
        return len(self.domains) - 1


def _is_difference(x: LinearForm) -> bool:
    return len(x.terms) == 2 and x.offset == 0 and x.terms[0][1] == -x.terms[1][1]
