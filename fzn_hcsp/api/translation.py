"""A user's model, flattened. It grows with the model."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from fzn_hcsp.api.expressions import BoolExpression
from fzn_hcsp.api.floats import FloatExpression
from fzn_hcsp.api.model import Model, Objective
from fzn_hcsp.api.results import FLOAT_GOAL, SolutionValues
from fzn_hcsp.formats.flatzinc.messages import no_floats
from fzn_hcsp.incremental.query import Goal, Query
from fzn_hcsp.model.builder import FALSE, Builder, ModelSize, size_of
from fzn_hcsp.model.errors import InputError
from fzn_hcsp.model.flat_model import Solution
from fzn_hcsp.model.flatten.flat_builder import DEFINITION, FlatBuilder, FlatCondition
from fzn_hcsp.model.flatten.flattener import Flattener
from fzn_hcsp.model.flatten.nodes import Node
from fzn_hcsp.model.plan import Output, Phase

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel

    from fzn_hcsp.model.flatten.float_flattener import FloatFlattener
    from fzn_hcsp.model.floats import Term

FREE_CLUTTER = 20_000  # operands


class Translation:
    """The definitions that past objectives and assumptions needed stay in it, as clutter.

    After an exception it may hold half a constraint, and must not be used.
    """

    def __init__(self, model: Model, refuser: str | None = "an explanation") -> None:
        """With a `refuser`, floats are an error that says what cannot take them."""
        self.model, self.refuser = model, refuser
        self.floats: FloatFlattener | None = None
        self.float_objective: Term | None = None
        self.builder = Builder(model._base)
        self.flattener = Flattener(self.builder)
        outputs = model._base.outputs if model._base else ()
        self.visible = dict.fromkeys(x for output in outputs for x in output.operands)
        self.base_size = self.builder.size()
        self.variables = self.constraints = 0  # of the model's, that are done
        self.useful = 0  # operands that are no clutter
        self.has_open_clutter = False  # a variable that may have to be cut to range
        self.snapshot: Query  # of the latest query
        self.snapshot_size: ModelSize | None = None
        self.update()
        self.useful = self.builder.size().operands

    @property
    def objective(self) -> int:
        return self.goals[0].operand if self.goals and self.float_objective is None else FALSE

    @property
    def direction(self) -> int:
        return self.goals[0].direction if self.goals else 0

    def is_cluttered(self) -> bool:
        is_large = self.builder.size().operands > 3 * self.useful + FREE_CLUTTER
        return is_large or self.has_open_clutter or self.floats is not None

    def update(self) -> None:
        model, before = self.model, self.builder.size().operands
        with self.faults():
            fresh = model._variables[self.variables :]
            self.visible.update(dict.fromkeys(map(self.flattener.declare, fresh)))
        self.variables += len(fresh)
        self._require_added()
        self.useful += self.builder.size().operands - before
        with self._defining():
            objectives = model._goals()
            self.goals = list(map(self._goal, objectives))
            # What the objectives need, in order to have values.
            self.provisos = [self._flat(x._defined) for x in objectives if x._defined is not None]
            self._state_floats()

    @contextmanager
    def faults(self, line: int = 0) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise self.model._fault(InputError(error.line or line, error.cause)) from None

    def query(self, assumptions: Sequence[BoolExpression]) -> Query:
        """Its conditions start with those of the assumptions."""
        model, operand = self.model, self.flattener.operand
        with self._defining():
            conditions = [self._flat(item._node) for item in assumptions] + self.provisos
            hints = [(operand(node), value) for node, value in model._hints.items()]
            phases = [Phase(list(map(operand, nodes)), *how) for nodes, *how in model._strategies]
            self._state_floats()
        hints = [(x, value) for x, value in hints if self._may_be(x, value)]
        return self._snapshot()._replace(
            conditions=conditions, goals=self.goals, hints=hints, phases=phases
        )

    def flat_model(
        self, direction: int, shown: Iterable[int], required: Iterable[FlatCondition] = ()
    ) -> "FlatModel":
        """Presolve keeps the values of what is shown, and solutions differ in them."""
        builder = Builder(self.builder.model)
        for condition in required:
            FlatBuilder(builder).require_any([condition.as_test()], DEFINITION)
        model = builder.model
        model.direction, model.objective = direction, self.objective
        model.outputs = [Output("shown", list(shown), False, None)]
        return model

    def values(self, query: Query, solution: Solution) -> SolutionValues:
        return SolutionValues(self.flattener.variables, size_of(query.model).variables, solution)

    def _require_added(self) -> None:
        flattener, line = self.flattener, -self.constraints
        try:
            for added in self.model._added[self.constraints :]:
                line -= 1
                if not flattener.shortcut.require(added.constraint._passing_node(), line):
                    flattener.require(added.constraint._node, line)
        except InputError:
            with self.faults(line):
                raise
        self.constraints = -line

    @contextmanager
    def _defining(self) -> Iterator[None]:
        first = self.builder.size().variables
        with self.faults():
            yield
        self.has_open_clutter |= self.builder.has_open_side(first)

    def _float_flattener(self) -> "FloatFlattener":
        if self.refuser is not None:
            raise ValueError(no_floats(self.refuser))
        if self.floats is None:
            from fzn_hcsp.model.flatten.float_flattener import FloatFlattener

            self.floats = FloatFlattener(
                self.flattener, self.builder.model, self.model._base_floats
            )
        return self.floats

    def _state_floats(self) -> None:
        model = self.model
        if self.flattener.float_tests or model._float_variables or model._base_floats:
            floats = self._float_flattener()
            for variable in model._float_variables:
                floats.declare(variable)
            floats.state_tests()

    def _goal(self, objective: Objective) -> Goal:
        if isinstance(objective, FloatExpression):
            self.float_objective = self._float_flattener().term(objective._node)
            return Goal(self.model._direction, FLOAT_GOAL)
        total = self.flattener.linear(objective._node)
        return Goal(self.model._direction, self.flattener.flat_builder.operand(total), total.terms)

    def _flat(self, condition: Node) -> FlatCondition:
        return self.flattener.flat_builder.condition(self.flattener.test(condition))

    def _may_be(self, operand: int, value: int) -> bool:
        lo, hi = self.builder.bounds(operand)
        return lo <= value <= hi

    def _snapshot(self) -> Query:
        """The same one for as long as nothing is added, by which a solver knows that."""
        if self.builder.size() != self.snapshot_size:
            base = self.model._base
            named = [*self.visible, *self.builder.variables(self.base_size.variables)]
            named += [base.objective, *(x for _, x in base.plan.goals)] if base else []
            self.snapshot = Query(self.flat_model(0, self.visible), named)
            self.snapshot_size = self.builder.size()
        return self.snapshot
