"""Adds to a copy of a float model's integer part."""

from collections.abc import Iterable
from copy import copy
from math import gcd
from typing import TYPE_CHECKING

from fzn_hcsp.model import value_sets
from fzn_hcsp.model.builder import FALSE, TRUE, Builder, constant_in, operand_of
from fzn_hcsp.presolve.bounds import infer_bounds

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel


class IntegerWriter:
    def __init__(self, model: "FlatModel") -> None:
        bounded = model.copy()
        infer_bounds(bounded)
        self.builder = Builder(bounded)
        self.bounds = self.builder.bounds
        self.line = 0  # of the float constraint that is being restated

    def build(self) -> "FlatModel":
        """With a plan of its own."""
        model = self.builder.build()
        plan = model.plan = copy(model.plan)
        plan.phases, plan.warm_start = list(plan.phases), list(plan.warm_start)
        return model

    def values(self, operand: int, lo: float, hi: float) -> list[int]:
        """Those of its domain within a finite range."""
        return value_sets.members(value_sets.clip(self.builder.domain(operand), lo, hi))

    def new_variable(self, lo: float, hi: float) -> int:
        return self.builder.new_variable(((lo, hi),))

    def new_boolean(self) -> int:
        return self.new_variable(0, 1)

    def add(self, name: str, arguments: list[list[int]], control: int = TRUE) -> None:
        self.builder.add(name, arguments, self.line, None if control == TRUE else control)

    def linear(
        self, name: str, factors: list[int], operands: list[int], limit: int, control: int = TRUE
    ) -> None:
        divisor = gcd(*factors, *([] if name == "lin_le" else [limit])) or 1
        wide = [operand_of(number // divisor, True) for number in (*factors, limit)]
        self.add(name, [wide[:-1], operands, wide[-1:]], control)

    def clause(self, positive: list[int], negative: list[int], control: int = TRUE) -> None:
        self.add("clause", [positive, negative], control)

    def negation(self, boolean: int) -> int:
        if boolean in (FALSE, TRUE):
            return TRUE - boolean
        opposite = self.new_boolean()
        self.add("ne", [[boolean], [opposite]])
        return opposite

    def all_of(self, booleans: list[int]) -> int:
        result = self.new_boolean()
        self.clause([result], booleans)
        for boolean in booleans:
            self.clause([boolean], [result])
        return result

    def shifted(self, operand: int, offset: int) -> int:
        if not offset:
            return operand
        lo, hi = self.bounds(operand)
        result = self.new_variable(lo + offset, hi + offset)
        self.linear("lin_eq", [1, -1], [result, operand], offset)
        return result

    def confine(self, operand: int, values: Iterable[int]) -> None:
        ranges = value_sets.of_values(values)
        if ranges != self.builder.domain(operand):
            self.add("in", [[operand], [operand_of(end) for ends in ranges for end in ends]])

    def is_true(self, boolean: int) -> bool | None:
        """None if it is not fixed."""
        value = constant_in(boolean)
        return None if value is None else bool(value)
