"""Step-wise explanations of a library model."""

from collections import defaultdict
from collections.abc import Callable

from fzn_hcsp.api.expressions import BoolExpression, Expression
from fzn_hcsp.api.model import in_stated_order
from fzn_hcsp.api.results import Identities, Step
from fzn_hcsp.api.translation import Translation
from fzn_hcsp.explain.problem import Problem
from fzn_hcsp.explain.stepwise.pipeline import MODES, Explainer
from fzn_hcsp.explain.wording.names import TRUTH_VALUES, ConstraintName, UserNames, VariableName
from fzn_hcsp.explain.wording.report import Claim, WordedStep, step_texts, worded
from fzn_hcsp.model.builder import constant_in
from fzn_hcsp.model.flatten.flat_builder import DEFINITION
from fzn_hcsp.model.flatten.nodes import member
from fzn_hcsp.search.deadline import OutOfTime


class Stepwise:
    """A user constraint is all the flat constraints of one line."""

    def __init__(self, translation: Translation, poll: Callable[[], None]) -> None:
        self.model = model = translation.model
        self.variables: dict[int, Expression] = {}
        for x in model._named:
            if constant_in(operand := translation.flattener.operand(x._node)) is None:
                self.variables.setdefault(operand, x)
        owned = defaultdict(list)
        for index, (line, _) in enumerate(translation.builder.headings()):
            if line != DEFINITION:
                owned[line].append(index)
        self.lines = in_stated_order(owned)
        groups = [owned[line] for line in self.lines]
        self.problem = Problem(translation.flat_model(0, ()), self.variables, groups)
        self.explainer = Explainer(self.problem, poll)
        self.assumed_bounds = False  # the refutation rested on them

    def find(self, mode: str) -> tuple[Step, ...] | None:
        if mode not in MODES:
            raise ValueError(f"minimize is one of {', '.join(MODES)}, not {mode!r}")
        explainer = self.explainer
        try:
            if explainer.is_satisfiable():
                return None
            self.assumed_bounds = explainer.oracle.assumed_bounds
            explainer.find_steps(mode)
        except OutOfTime:
            pass
        if explainer.best is None:
            raise TimeoutError("the time was up before the model was solved")
        names = self._names()
        steps = worded(explainer.best, self.problem, names)
        return tuple(map(self._step, steps, step_texts(steps, names)))

    def _names(self) -> UserNames:
        return UserNames(
            [ConstraintName(self.model._place(line)) for line in self.lines],
            {
                operand: VariableName(str(x), TRUTH_VALUES if isinstance(x, BoolExpression) else {})
                for operand, x in self.variables.items()
            },
        )

    def _step(self, step: WordedStep, text: str) -> Step:
        lines = [self.lines[group] for group in step.constraints]
        return Step(
            constraints=self.model._constraints_at(lines),
            lines=tuple(line for line in lines if line > 0),
            uses=Identities(map(self._condition, step.uses)),
            derives=Identities(map(self._condition, step.derives)),
            _text=text,
        )

    def _condition(self, claim: Claim) -> BoolExpression:
        node = member(self.variables[claim.variable]._node, claim.values)
        return BoolExpression(node, self.model, claim.text)
