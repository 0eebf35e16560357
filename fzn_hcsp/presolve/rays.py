"""A direction in which a solution can move for ever, and improve: the proof of unboundedness.

Each constraint keeps the linear piece that the solution lies on, so the directions that it allows
are a cone. Any integer point of all those cones, with a better objective, is a ray.
"""

from itertools import pairwise
from math import inf

from fzn_hcsp.model.builder import Builder, operand_of
from fzn_hcsp.presolve.records import (
    ConstraintRecord,
    bounds_of,
    constraints_on_open_variables,
    open_variables,
)

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from collections.abc import Iterable

    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel, Solution


def ray_problem(model: "FlatModel", solution: "Solution") -> "FlatModel":
    """A model that has a solution only if there is a ray from this one."""
    cone = Cone(model, solution)
    for c in constraints_on_open_variables(model):
        cone.restrict(c)
    cone.add("lin_le", [(model.objective, model.direction)], -1)
    return cone.builder.build()


class Cone:
    def __init__(self, model: "FlatModel", solution: "Solution") -> None:
        self.value = solution.value
        self.builder = Builder()
        self.steps: dict[int, int] = {}  # by open variable; any other stays where it is
        for x in open_variables(model):
            lo, hi = bounds_of(model, x)
            ends = (lo if lo == -inf else 0), (hi if hi == inf else 0)
            self.steps[x] = self.builder.new_variable((ends,))

    def add(self, name: str, pairs: "Iterable[tuple[int, int]]", total: int = 0) -> None:
        moving = [(self.steps[x], operand_of(a, True)) for x, a in pairs if x in self.steps]
        coefficients, steps = [a for _, a in moving], [step for step, _ in moving]
        self.builder.add(name, [coefficients, steps, [operand_of(total)]], 0)

    def restrict(self, c: ConstraintRecord) -> None:
        if not self.value(c.control) and not c.is_reified:
            return
        if not c.arguments:
            self._restrict_comparison(c)
        elif c.name in ("times", "div", "mod"):
            self._restrict_arithmetic(c.name, *(argument[0] for argument in c.arguments))
        elif c.name == "abs":
            (x,), (z,) = c.arguments
            self.add("lin_eq", [(x, self._keep_sign(x)), (z, -1)])
        elif c.name in ("min", "max"):
            self._restrict_extremum(c.arguments[0][0], c.arguments[1], 1 if c.name == "max" else -1)
        elif c.name == "element":
            (index,), items, (result,) = c.arguments
            self._hold([index])
            self.add("lin_eq", [(items[self.value(index) - 1], 1), (result, -1)])
        elif c.name == "all_different" and len(c.arguments) == 1:
            for x, y in pairwise(sorted(c.arguments[0], key=self.value)):
                self.add("lin_le", [(x, 1), (y, -1)])
        else:
            self._hold(c.operands())

    def _restrict_comparison(self, c: ConstraintRecord) -> None:
        """The sum stays on its side of zero."""
        total = sum(coefficient * self.value(x) for x, coefficient in c.terms.items())
        sign = -1 if total > 0 else 1
        name = "lin_eq" if total == 0 and c.name != "<=" else "lin_le"
        self.add(name, [(x, sign * coefficient) for x, coefficient in c.terms.items()])

    def _restrict_arithmetic(self, name: str, x: int, y: int, z: int) -> None:
        if name == "times" and y in self.steps:
            x, y = y, x
        self._hold([y])
        if name == "times":
            self.add("lin_eq", [(x, self.value(y)), (z, -1)])
            return
        self._keep_sign(x)
        if name == "mod":
            self._hold([z])
            z = -2 * len(self.steps) - 1  # stands for the quotient; no variable has this operand
            self.steps[z] = self.builder.new_variable(((-inf, inf),))
        self.add("lin_eq", [(x, 1), (z, -self.value(y))])

    def _restrict_extremum(self, result: int, items: list[int], sign: int) -> None:
        leader = max(items, key=lambda x: (self.value(x) == self.value(result), x in self.steps))
        self.add("lin_eq", [(leader, 1), (result, -1)])
        for x in items:
            self.add("lin_le", [(x, sign), (result, -sign)])

    def _keep_sign(self, x: int) -> int:
        sign = -1 if self.value(x) < 0 else 1
        self.add("lin_le", [(x, -sign)])
        return sign

    def _hold(self, operands: list[int]) -> None:
        for x in operands:
            if x in self.steps:
                self.add("lin_eq", [(x, 1)])
