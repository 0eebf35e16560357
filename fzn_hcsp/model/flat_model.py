"""A problem and its solutions, as flat arrays. `types.pxd` describes the records."""

import cython
from cython.cimports.fzn_hcsp.allocation.unwinding import copy_items
from cython.cimports.fzn_hcsp.model.types import (
    FlatConstraint,
    Operand,
    Span,
    Variable,
    is_variable,
    payload,
)
from cython.cimports.fzn_hcsp.native import i32, i64, vector

from fzn_hcsp.model.plan import Output, SearchPlan


@cython.cclass
class FlatModel:
    variables: vector[Variable]
    constraints: vector[FlatConstraint]  # in the input's order
    arguments: vector[Span]
    operands: vector[Operand]  # a named array is stored once
    direction: i32  # 1 to minimise, -1 to maximise, 0 to satisfy
    objective: Operand
    outputs: list[Output]
    plan: SearchPlan

    def __init__(self) -> None:
        self.outputs = []
        self.plan = SearchPlan()

    def copy(self) -> "FlatModel":
        copy = FlatModel()
        copy_items(copy.variables, self.variables)
        copy_items(copy.constraints, self.constraints)
        copy_items(copy.arguments, self.arguments)
        copy_items(copy.operands, self.operands)
        copy.direction, copy.objective = self.direction, self.objective
        copy.outputs, copy.plan = list(self.outputs), self.plan
        return copy


@cython.cclass
class Solution:
    values: vector[i64]  # by variable number

    def value(self, operand: Operand) -> i64:
        return self.values[payload(operand)] if is_variable(operand) else payload(operand)
