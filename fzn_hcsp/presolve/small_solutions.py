"""Which constraints on unbounded variables are sure to have a small solution, if they have any.

Fix the bounded variables, and the case that applies in each disjunction, maximum or ordering. What
is left is a system `A x <= b`. If that has a solution in integers, it has one within (n + 1) Δ,
where Δ is the largest subdeterminant of [A b] (Schrijver, Theory of Linear and Integer Programming,
17.1). Bounds and differences are totally unimodular, so Δ is at most n max|b| times the product of
the 1-norms of the other rows.
"""

from math import gcd, inf

from fzn_hcsp.model.builder import LARGEST
from fzn_hcsp.presolve.components import components
from fzn_hcsp.presolve.records import (
    ConstraintRecord,
    bounds_of,
    constraints_on_open_variables,
    open_variables,
)

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel

COMPARE_ONLY = ("min", "max", "element", "in", "all_different", "table", "value_precede", "lex")
Size = tuple[float, float]  # the 1-norm of a constraint's row, and the magnitude of its constant
NONLINEAR = (inf, inf)


class SmallSolutions:
    def __init__(self, model: "FlatModel", largest: int) -> None:
        """`largest` is the magnitude of any constant in further bounds that the caller has."""
        self.model, self.largest = model, largest
        self.open = set(open_variables(model))
        self.sized = [(c, self._size(c)) for c in constraints_on_open_variables(model)]

    def holds(self) -> bool:
        """Whether confining the open variables to ±LARGEST leaves a solution, if there is one."""
        ends = [self._finite_magnitude(x) for x in self.open]
        return max([self.largest, *ends]) < LARGEST and not self.doubtful()

    def doubtful(self) -> set[int]:
        """The indices of some constraints without which the others have small solutions."""
        found = {c.index for c, size in self.sized if size == NONLINEAR}
        linear = [pair for pair in self.sized if pair[0].index not in found]
        for component in components(linear, lambda pair: self._open_in(pair[0])):
            if self._reach(component) > LARGEST:
                found.update(c.index for c, _ in component)
        return found

    def _reach(self, component: list[tuple[ConstraintRecord, Size]]) -> float:
        variables = {x for c, _ in component for x in self._open_in(c)}
        count = len(variables) + sum(c.name in ("div", "mod") for c, _ in component)
        constants = [size[1] for _, size in component] + [self.largest]
        reach = (count + 1) * count * (1 + max(*constants, *map(self._finite_magnitude, variables)))
        for norm in sorted((size[0] for _, size in component), reverse=True)[:count]:
            reach = min(reach * norm, 2 * LARGEST)
        return reach

    def _size(self, c: ConstraintRecord) -> Size:
        if not c.arguments:
            return self._size_of_sum(c.terms)
        constant = sum(max(map(self._fixed_magnitude, xs), default=0) for xs in c.arguments)
        if c.name in COMPARE_ONLY:
            return 1, constant
        if c.name == "abs":
            return 2, constant
        if c.name in ("cumulative", "disjunctive"):
            others = [x for argument in c.arguments[1:] for x in argument]
            return (1, constant) if self.open.isdisjoint(others) else NONLINEAR
        if c.name not in ("times", "div", "mod"):
            return NONLINEAR
        factors = c.arguments[1] + (c.arguments[0] if c.name == "times" else [])
        known = [self._fixed_magnitude(x) for x in factors if x not in self.open]
        return (min(known) + 2, constant * (min(known) + 1)) if known else NONLINEAR

    def _size_of_sum(self, terms: dict[int, int]) -> Size:
        row = [coefficient for x, coefficient in terms.items() if x in self.open]
        divisor = gcd(*row) or 1
        norm = sum(map(abs, row)) // divisor
        is_unimodular = len(row) < 2 or (norm == 2 and sum(row) == 0)
        constant = sum(abs(a) * self._fixed_magnitude(x) for x, a in terms.items())
        return 1 if is_unimodular else norm, constant // divisor + 1

    def _open_in(self, c: ConstraintRecord) -> list[int]:
        return [x for x in c.operands() if x in self.open]

    def _fixed_magnitude(self, x: int) -> float:
        return 0 if x in self.open else self._finite_magnitude(x)

    def _finite_magnitude(self, x: int) -> float:
        return max((abs(end) for end in bounds_of(self.model, x) if abs(end) != inf), default=0)
