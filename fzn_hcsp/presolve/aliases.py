"""Classes of variables that differ only by a sign and an offset: a union-find."""

import cython
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.types import Alias, Operand, is_variable, payload
from cython.cimports.fzn_hcsp.native import MAX_VALUE, i32, i64, vector


@cython.cclass
class Aliases:
    """No join empties a class, so offsets stay within twice MAX_VALUE."""

    parents: vector[Alias]  # each variable in terms of another of its class
    lo: vector[i64]  # for a root: its bounds, given those of its whole class
    hi: vector[i64]

    def __init__(self, model: FlatModel) -> None:
        for number in range(model.variables.size()):
            self.parents.push_back(Alias(number, 1, 0))
            self.lo.push_back(model.variables[number].lo)
            self.hi.push_back(model.variables[number].hi)

    def find(self, number: i32) -> Alias:
        """The variable in terms of its root. Halves the path."""
        alias = Alias(number, 1, 0)
        while self.parents[alias.root].root != alias.root:
            step = self.parents[alias.root]
            self.parents[alias.root] = _compose(step, self.parents[step.root])
            alias = _compose(alias, self.parents[alias.root])
        return alias

    def join(self, y: Operand, sign: i32, x: Operand, offset: i64) -> bool:
        """Records `y = sign * x + offset`, if that joins two classes and leaves them a value."""
        if not is_variable(x) or not is_variable(y) or abs(offset) > 2 * MAX_VALUE:
            return False
        left = self.find(payload(y))
        right = _compose(Alias(0, sign, offset), self.find(payload(x)))
        if left.root == right.root:
            return False
        parent_alias = _compose(Alias(0, left.sign, -left.sign * left.offset), right)
        a = parent_alias.sign * (self.lo[left.root] - parent_alias.offset)
        b = parent_alias.sign * (self.hi[left.root] - parent_alias.offset)
        lo = max(a if parent_alias.sign > 0 else b, self.lo[parent_alias.root])
        hi = min(b if parent_alias.sign > 0 else a, self.hi[parent_alias.root])
        if lo > hi:
            return False
        self.parents[left.root] = parent_alias
        self.lo[parent_alias.root], self.hi[parent_alias.root] = lo, hi
        return True

    def is_boolean(self, operand: Operand) -> bool:
        """Whether it can only be 0 or 1."""
        if not is_variable(operand):
            return 0 <= payload(operand) <= 1
        alias = self.find(payload(operand))
        a = alias.sign * self.lo[alias.root] + alias.offset
        b = alias.sign * self.hi[alias.root] + alias.offset
        return 0 <= a <= 1 and 0 <= b <= 1


@cython.cfunc
@cython.inline
def _compose(outer: Alias, inner: Alias) -> Alias:
    """`outer`, with `inner` in place of its root."""
    return Alias(inner.root, outer.sign * inner.sign, outer.sign * inner.offset + outer.offset)
