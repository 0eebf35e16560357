"""One revision of a user's model, flattened."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from fzn_hcsp.api.expressions import BoolExpression
from fzn_hcsp.api.model import Model
from fzn_hcsp.model.builder import FALSE, Builder
from fzn_hcsp.model.errors import InputError
from fzn_hcsp.model.flat_model import Solution
from fzn_hcsp.model.flatten.flat_builder import DEFINITION, FlatBuilder, FlatCondition
from fzn_hcsp.model.flatten.flattener import Evaluator, Flattener
from fzn_hcsp.model.flatten.nodes import Node
from fzn_hcsp.model.plan import Output

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel


class Translation:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.revision = model._revision
        self.direction = model._direction
        self.builder = Builder(model._base)
        self.flattener = flattener = Flattener(self.builder)
        self.visible = {flattener.operand(node): None for node in model._variables}
        for output in model._base.outputs if model._base else ():
            self.visible.update(dict.fromkeys(output.operands))
        for index, (constraint, _) in enumerate(model._added):
            with self.faults(-1 - index):
                flattener.require(constraint._node, -1 - index)
        self.objective = FALSE
        if model._objective is not None:
            with self.faults():
                self.objective = flattener.operand(model._objective._node)
                if model._objective._defined is not None:
                    flattener.require(model._objective._defined, DEFINITION)

    @contextmanager
    def faults(self, line: int = 0) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise self.model._fault(InputError(error.line or line, error.cause)) from None

    def condition(self, assumption: BoolExpression) -> FlatCondition:
        with self.faults():
            return self.flattener.flat_builder.condition(self.flattener.test(assumption._node))

    def flat_model(
        self, direction: int, shown: Iterable[int], required: Iterable[FlatCondition] = ()
    ) -> "FlatModel":
        """Presolve keeps the values of what is shown, and solutions differ in them."""
        builder = Builder(self.builder.build())
        for condition in required:
            FlatBuilder(builder).require_any([condition.as_test()], DEFINITION)
        model = builder.build()
        model.direction, model.objective = direction, self.objective
        model.outputs = [Output("shown", list(shown), False, None)]
        return model

    def values(self, solution: Solution) -> Evaluator:
        operands = self.flattener.variables

        def value_of(node: Node) -> int:
            if node.op == "variable" and node not in operands:
                raise ValueError("this solution is older than a variable of the expression")
            return solution.value(operands.get(node, node.data))

        return Evaluator(value_of)
