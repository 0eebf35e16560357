"""Turns float formulas into constraints, or, given their variables' values, into numbers."""

from collections.abc import Callable, Generator
from copy import copy
from math import fsum
from typing import TYPE_CHECKING

from fzn_hcsp.model.builder import TRUE
from fzn_hcsp.model.flatten.flattener import Flattener, summands
from fzn_hcsp.model.flatten.fold import each, fold
from fzn_hcsp.model.flatten.nodes import ONE, Node, plus
from fzn_hcsp.model.float_semantics import FUNCTIONS, compares
from fzn_hcsp.model.floats import (
    Conversion,
    FloatComparison,
    FloatElement,
    FloatFunction,
    FloatModel,
    FloatVariable,
    Term,
)

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel

Weighted = list[tuple[float, Term]]
NEAR = 1e-8  # for `=` and `<=`, in a test that the solver has not seen


class FloatFlattener:
    """It goes on from `base`. The integer parts of formulas go to the flattener."""

    def __init__(
        self, flattener: Flattener, integers: "FlatModel", base: FloatModel | None
    ) -> None:
        self.flattener = flattener
        self.model = FloatModel(integers) if base is None else copy(base)
        self.model.variables = list(self.model.variables)
        self.model.constraints = list(self.model.constraints)
        self.known: dict[Node, Weighted] = {}
        self.variables: dict[Node, FloatVariable] = {}
        self.conversions: dict[int, FloatVariable] = {}
        self.line = 0

    def declare(self, variable: Node) -> FloatVariable:
        if variable not in self.variables:
            self.variables[variable] = self.model.new_variable(*variable.data)
        return self.variables[variable]

    def term(self, node: Node) -> Term:
        return self._term_of(fold(node, self._remembered))

    def state_tests(self) -> None:
        """Those that the flattener has met. Their integer parts may hold more."""
        while self.flattener.float_tests:
            test, control, self.line = self.flattener.float_tests.pop()
            total = fold(test.children[0], self._remembered)
            self._compare(total, test.data, control)

    def _compare(self, total: Weighted, comparison: str, control: int) -> None:
        variables = [(a, x) for a, x in total if isinstance(x, FloatVariable)]
        limit = -fsum(a * x for a, x in total if not isinstance(x, FloatVariable))
        factors = [a for a, _ in variables]
        self.model.constraints.append(
            FloatComparison(
                factors, [x for _, x in variables], comparison, limit, control, self.line
            )
        )

    def _term_of(self, total: Weighted) -> Term:
        """A sum gets a variable, which then stands for it."""
        if not any(isinstance(x, FloatVariable) for _, x in total):
            return fsum(a * x for a, x in total if not isinstance(x, FloatVariable))
        if len(total) > 1 or total[0][0] != 1:
            x = self.model.new_variable()
            self._compare([*total, (-1.0, x)], "eq", TRUE)
            total[:] = [(1.0, x)]
        return total[0][1]

    def _remembered(self, node: Node) -> Generator[Node, Weighted, Weighted]:
        if node not in self.known:
            self.known[node] = yield from self._flatten(node)
        return self.known[node]

    def _flatten(self, node: Node) -> Generator[Node, Weighted, Weighted]:
        match node.op:
            case "number":
                return [(1.0, float(node.data))]
            case "float_variable":
                return [(1.0, self.declare(node))]
            case "float_existing":
                return [(1.0, self.model.variables[node.data])]
            case "float_conversion":
                whole = self.flattener.linear(node.children[0])
                converted: Weighted = [(float(a), self._converted(x)) for x, a in whole.terms]
                return converted + [(1.0, float(whole.offset))] * bool(whole.offset)
            case "sum":
                weights = summands(node)
                parts: list[Weighted] = yield from each(weights)
                pairs = zip(weights.values(), parts, strict=True)
                return [(weight * a, x) for weight, part in pairs for a, x in part]
        is_element = node.op == "float_element"
        terms = list(map(self._term_of, (yield from each(node.children[is_element:]))))
        result = self.model.new_variable()
        if is_element:
            index = self.flattener.operand(plus(node.children[0], ONE))
            self.model.constraints.append(FloatElement(index, terms, result, self.line))
        else:
            self.model.constraints.append(FloatFunction(node.data, terms, result, self.line))
        return [(1.0, result)]

    def _converted(self, operand: int) -> FloatVariable:
        if operand not in self.conversions:
            x = self.conversions[operand] = self.model.new_variable()
            self.model.constraints.append(Conversion(operand, x, self.line))
        return self.conversions[operand]


class FloatEvaluator:
    """`value_of` takes the variables, and the integer parts. Raises ValueError if undefined."""

    def __init__(self, value_of: Callable[[Node], float]) -> None:
        self.value_of = value_of
        self.known: dict[Node, float] = {}

    def value(self, node: Node) -> float:
        try:
            return fold(node, self._remembered)
        except (ZeroDivisionError, OverflowError) as error:
            raise ValueError(str(error)) from None

    def holds(self, test: Node) -> bool:
        (x,) = test.children
        weights = summands(x) if x.op == "sum" else {x: 1}
        return compares(
            [a * self.value(part) for part, a in weights.items()], test.data, True, NEAR
        )

    def _remembered(self, node: Node) -> Generator[Node, float, float]:
        if node not in self.known:
            self.known[node] = float((yield from self._evaluate(node)))
        return self.known[node]

    def _evaluate(self, node: Node) -> Generator[Node, float, float]:
        match node.op:
            case "number":
                return float(node.data)
            case "float_conversion":
                return self.value_of(node.children[0])
            case "float_element":
                return (yield node.children[1 + int(self.value_of(node.children[0]))])
            case "float_function":
                return FUNCTIONS[node.data](*(yield from each(node.children)))
            case "sum":
                weights = summands(node)
                values: list[float] = yield from each(weights)
                return fsum(a * x for a, x in zip(weights.values(), values, strict=True))
        return self.value_of(node)
