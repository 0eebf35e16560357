"""Branching on the values of a warm start, for as long as they are possible."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.types import Literal, equals, no_literal, plain
from cython.cimports.fzn_hcsp.native import i64, vector
from cython.cimports.fzn_hcsp.posting.variables import Variables
from cython.cimports.fzn_hcsp.search.branching.brancher import Brancher


@cython.cclass
class WarmStart(Brancher):
    domains: Domains
    hints: vector[Literal]
    next: i64  # trailed

    def __init__(self, variables: Variables) -> None:
        self.domains = variables.engine.domains
        for operand, value in variables.model.plan.warm_start:
            self.hints.push_back(equals(variables.view(operand), value))

    def choose(self) -> Literal:
        d = self.domains
        while self.next < self.hints.size():
            hint = self.hints[self.next]
            if d.width(hint.var) > 0 and d.has(plain(hint.var), hint.lo):
                return hint
            d.save(cython.address(self.next))
            self.next += 1
        return no_literal()
