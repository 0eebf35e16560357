"""The constraints of an integer model, as Python objects."""

import cython
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.types import Mode, Relation

from fzn_hcsp.model.registry import numbered_globals

NAMES = {
    Relation.EQ: "eq",
    Relation.NE: "ne",
    Relation.LE: "le",
    Relation.LT: "lt",
    Relation.LIN_EQ: "lin_eq",
    Relation.LIN_LE: "lin_le",
    Relation.PLUS: "plus",
    Relation.TIMES: "times",
    Relation.MIN: "min",
    Relation.MAX: "max",
    Relation.ABS: "abs",
    Relation.ARRAY_MIN: "array_min",
    Relation.ARRAY_MAX: "array_max",
    Relation.AND: "and",
    Relation.OR: "or",
    Relation.ARRAY_AND: "and",
    Relation.ARRAY_OR: "or",
    Relation.CLAUSE: "clause",
    Relation.ELEMENT: "element",
    **{relation: row.name for relation, row in numbered_globals()},
}


class IntegerRecord:
    """`name` is empty for a relation that the float side has no use for."""

    def __init__(
        self, name: str, arguments: list[list[int]], control: int, is_reified: bool
    ) -> None:
        self.name, self.arguments = name, arguments
        self.control, self.is_reified = control, is_reified


def records_of(model: FlatModel) -> list[IntegerRecord]:
    records = []
    for index in range(model.constraints.size()):
        c = cython.address(model.constraints[index])
        arguments = []
        for position in range(model.arity(c)):
            array = model.array(c, position)
            arguments.append([model.item(array, item) for item in range(array.size)])
        name = NAMES.get(c.relation, "")
        records.append(IntegerRecord(name, arguments, c.control, c.mode == Mode.REIFIED))
    return records
