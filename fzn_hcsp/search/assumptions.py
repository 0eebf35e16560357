"""Literals that are decided first, so that all that is learned holds without them."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import Literal, Source, fact_of, no_literal, plain
from cython.cimports.fzn_hcsp.learning.premise_relaxation import relax
from cython.cimports.fzn_hcsp.learning.types import ConflictNode
from cython.cimports.fzn_hcsp.native import i8, i32, i64, vector


@cython.cclass
class Assumptions:
    engine: Engine
    literals: vector[Literal]
    firm: i32  # the literals from here on are wishes: one that is false is passed over
    next: i64  # trailed: the literals before it are dealt with
    assumed_at: vector[i32]  # by level, from 1: the literal that opened it
    is_refuted: bool  # the last `choose` found the next literal false

    def __init__(self, engine: Engine) -> None:
        self.engine = engine

    def clear(self) -> cython.void:
        """At the root only."""
        self.literals.clear()
        self.firm = self.next = 0

    def add(self, literal: Literal) -> cython.void:
        """Before any wish."""
        self.literals.push_back(literal)
        self.firm += 1

    def add_wish(self, literal: Literal) -> cython.void:
        self.literals.push_back(literal)

    def choose(self) -> Literal:
        """No literal, once all are dealt with or one is refuted."""
        d = self.engine.domains
        index = self.next
        self.is_refuted = False
        while index < self.literals.size() and not _is_open(d, self.literals[index]):
            self.is_refuted = index < self.firm and _is_false(d, self.literals[index])
            if self.is_refuted:
                break
            index += 1
        if index != self.next:
            d.save(cython.address(self.next))
            self.next = index
        if self.is_refuted or index == self.literals.size():
            return no_literal()
        self.assumed_at.resize(d.level())
        self.assumed_at.push_back(index)
        return self.literals[index]

    def core(self) -> vector[i32]:
        """The refuted literal, and the others that its being false rests on, latest first."""
        d = self.engine.domains
        core = cython.declare(vector[i32])
        nodes = cython.declare(vector[ConflictNode])
        is_needed = cython.declare(vector[i8])
        is_needed.resize(d.changes.size())
        core.push_back(self.next)
        _state_false(d, self.literals[self.next])
        for position in range(d.changes.size() - 1, -1, -1):
            relax(d, cython.address(nodes))
            for node in nodes:
                is_needed[node.position] = True
            nodes.clear()
            change = d.changes[position]
            if not is_needed[position]:
                continue
            if change.reason.source != Source.DECISION:
                whole = fact_of(cython.address(change))
                self.engine.explain(whole, change.reason, position)
            elif core.back() != self.assumed_at[change.level - 1]:
                core.push_back(self.assumed_at[change.level - 1])
        d.premises.clear()  # what is left held at the root
        return core


@cython.cfunc
@cython.inline
def _is_open(d: Domains, literal: Literal) -> bool:
    x = plain(literal.var)
    if literal.lo <= d.lb(x) and d.ub(x) <= literal.hi:
        return False
    return d.next_value(x, literal.lo) <= min(literal.hi, d.ub(x))


@cython.cfunc
@cython.inline
def _is_false(d: Domains, literal: Literal) -> bool:
    """Of one that is not open."""
    return (literal.lo <= d.upper[literal.var] <= literal.hi) != literal.inside


@cython.cfunc
def _state_false(d: Domains, literal: Literal) -> cython.void:
    x = plain(literal.var)
    if not literal.inside:
        d.because_lb(x, literal.lo)
        d.because_ub(x, literal.hi)
    elif literal.lo <= literal.hi:
        d.because_not(x, literal.lo, literal.hi)
