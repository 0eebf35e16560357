"""Tells solutions apart by their output variables alone."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.types import NONE, Var, plain
from cython.cimports.fzn_hcsp.native import as_bytes, i8, i32, i64, vector
from cython.cimports.fzn_hcsp.posting.variables import Variables
from cython.cimports.fzn_hcsp.search.tree import Tree


@cython.cclass
class Projection:
    domains: Domains
    shown: vector[Var]
    is_shown: vector[i8]  # by variable
    seen: set[bytes]  # only those that could come again, since a non-output decision led there

    def __init__(self, variables: Variables, operands: list[int]) -> None:
        self.domains = variables.engine.domains
        self.seen = set()
        for operand in operands:
            var = variables.view(operand).var & ~1
            self.is_shown.resize(max(self.is_shown.size(), (var >> 1) + 1))
            if not self.is_shown[var >> 1]:
                self.is_shown[var >> 1] = True
                self.shown.push_back(var)

    def level(self) -> i32:
        """The level at which the last output variable was fixed."""
        d = self.domains
        last: i32 = NONE
        for var in self.shown:
            last = max(last, d.latest[var], d.latest[var ^ 1])
        return 0 if last == NONE else d.changes[last].level

    def is_repeat(self, tree: Tree) -> bool:
        """Whether the solution in the domains was met before. Notes it, if it might be again."""
        could_recur: bool = False
        for level in range(self.level()):
            number = tree.decisions[level].var >> 1
            could_recur = could_recur or number >= self.is_shown.size() or not self.is_shown[number]
        if not could_recur and not self.seen:
            return False
        key = _key(self)
        if key in self.seen:
            return True
        if could_recur:
            self.seen.add(key)
        return False

    def blame(self) -> cython.void:
        """States the output variables' values as premises."""
        for var in self.shown:
            self.domains.because_fixed(plain(var))


@cython.cfunc
def _key(projection: Projection) -> bytes:
    values = cython.declare(vector[i64])
    for var in projection.shown:
        values.push_back(projection.domains.upper[var])
    return as_bytes(cython.address(values))
