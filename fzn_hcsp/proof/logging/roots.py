"""The root domains, as far as the proof has got, and the nogood behind each loss.

The engine takes these facts for granted. A proof recalls each for every nogood that uses it.
"""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.types import Range, Var, mirrored, plain, unsigned_range
from cython.cimports.fzn_hcsp.native import INFINITY, count_below, i32, i64, vector
from cython.cimports.fzn_hcsp.proof.logging.steps import StepWriter
from cython.cimports.fzn_hcsp.proof.logging.types import DECLARED, RootFact

MAX_LISTED = cython.declare(i32, 64)  # a hole with more values is one atom, which DRCP lacks


@cython.cclass
class Roots:
    steps: StepWriter
    declared: vector[i64]  # by signed variable: its upper bound in the model
    bounds: vector[RootFact]  # by signed variable
    holes: vector[vector[RootFact]]  # by variable; ascending and disjoint
    first_step: vector[i64]  # by variable: the nogood of its first loss
    stated_in: vector[i64]  # by signed variable: the last draft with a premise on its bound
    draft: i64  # counts the lists of premises
    parts: vector[Range]  # what `split` found

    def __init__(self, steps: StepWriter) -> None:
        self.steps = steps

    def declare(self, d: Domains) -> cython.void:
        """Takes the domains as the declared ones."""
        self.declared = d.upper
        for bound in d.upper:
            self.bounds.push_back(RootFact(bound + 1, INFINITY, DECLARED, -1, 0))
        self.stated_in.resize(d.upper.size())
        self.holes.resize(d.upper.size() >> 1)
        self.first_step.resize(d.upper.size() >> 1, INFINITY)
        for var in range(0, d.upper.size(), 2):
            gap = d.next_gap(plain(var), d.lb(plain(var)))
            while gap < d.upper[var]:
                value = d.next_value(plain(var), gap)
                self.holes[var >> 1].push_back(RootFact(gap, value - 1, DECLARED, -1, 0))
                gap = d.next_gap(plain(var), value)

    def begin(self) -> cython.void:
        """Starts a list of premises."""
        self.steps.premises.clear()
        self.draft += 1

    def split(self, gone: Range) -> cython.void:
        """Into `parts` of one atom each, less those that the root knows."""
        self.parts.clear()
        if gone.hi == INFINITY:
            if gone.lo < self.bounds[gone.var].lo:
                self.parts.push_back(gone)
            return
        gone = unsigned_range(gone)
        value = _past_holes(self, gone.var, gone.lo)
        while value <= gone.hi:
            if self.parts.size() == MAX_LISTED:
                self.parts.assign(1, gone)
                return
            self.parts.push_back(Range(gone.var, value, value))
            value = _past_holes(self, gone.var, value + 1)

    def knows(self, fact: Range) -> bool:
        self.split(_oriented(self, fact))
        return self.parts.empty()

    def add(self, gone: Range, atom: i32, step: i64) -> cython.void:
        """One of the parts has been proved."""
        self.first_step[gone.var >> 1] = min(self.first_step[gone.var >> 1], self.steps.last)
        if gone.hi == INFINITY:
            self.bounds[gone.var] = RootFact(gone.lo, INFINITY, step, -1, atom)
            return
        holes = cython.address(self.holes[gone.var >> 1])
        value = _past_holes(self, gone.var, gone.lo)
        while value <= gone.hi:
            place = _first_reaching(holes, value)
            end = min(gone.hi, holes.data()[place].lo - 1) if place < holes.size() else gone.hi
            holes.insert(holes.begin() + place, RootFact(value, end, step, -1, atom))
            value = _past_holes(self, gone.var, end + 1)

    def state(self, premise: Range) -> cython.void:
        """Adds a premise, in the form that `relax` gives it, and the root facts within it."""
        if premise.lo > premise.hi:
            return
        premise = _oriented(self, premise)
        if premise.hi != INFINITY:
            self.cite_holes(premise)
            self.assume(premise)
        elif premise.lo < self.bounds[premise.var].lo:
            self.steps.premises.push_back(self.steps.atom(premise))
            self.stated_in[premise.var] = self.draft
        elif premise.lo <= self.declared[premise.var]:
            self.cite_bound(premise.var)

    def assume(self, fact: Range) -> cython.void:
        """Adds the atoms that say what the root does not."""
        self.split(_oriented(self, fact))
        for part in self.parts:
            self.steps.premises.push_back(self.steps.atom(part))

    def cite_bound(self, var: Var) -> cython.void:
        """Adds the root's upper bound as a premise, unless one implies it."""
        if self.stated_in[var] != self.draft:
            self.stated_in[var] = self.draft
            _cite(self, cython.address(self.bounds[var]))

    def cite_holes(self, among: Range) -> cython.void:
        """Adds as premises the root's holes among these values, and between its bounds."""
        holes = cython.address(self.holes[among.var >> 1])
        if holes.empty():
            return
        among = unsigned_range(among)
        last = min(among.hi, self.bounds[among.var].lo - 1)
        place = _first_reaching(holes, max(among.lo, 1 - self.bounds[among.var ^ 1].lo))
        while place < holes.size() and holes.data()[place].lo <= last:
            _cite(self, cython.address(holes.data()[place]))
            place += 1

    def bridge(self, bound: Range) -> cython.void:
        """Cites the holes that a clause moves this bound over when it is stored."""
        holes = cython.address(self.holes[bound.var >> 1])
        step: i32 = -1 if bound.var & 1 else 1
        value = step * bound.lo
        place = _first_reaching(holes, value)
        while 0 <= place < holes.size():
            hole = cython.address(holes.data()[place])
            if not hole.lo <= value <= hole.hi:
                break
            _cite(self, hole)
            value = hole.hi + 1 if step > 0 else hole.lo - 1
            place += step


@cython.cfunc
@cython.inline
def _oriented(roots: Roots, fact: Range) -> Range:
    """As a bound, if it reaches one of the root's."""
    if fact.hi >= roots.bounds[fact.var].lo - 1:
        return Range(fact.var, fact.lo, INFINITY)
    other = mirrored(fact)
    if other.hi >= roots.bounds[other.var].lo - 1:
        return Range(other.var, other.lo, INFINITY)
    return fact


@cython.cfunc
@cython.inline
def _cite(roots: Roots, fact: cython.pointer[RootFact]) -> cython.void:
    if fact.step == DECLARED:
        return
    if fact.step > 0 and fact.recalled_after != roots.steps.last_nogood:
        fact.recalled_after = roots.steps.last_nogood
        roots.steps.recall(fact.atom, fact.step)
    roots.steps.premises.push_back(fact.atom)


@cython.cfunc
def _first_reaching(holes: cython.pointer[vector[RootFact]], value: i64) -> i32:
    """The place of the first hole that does not end below the value."""
    return count_below(holes.data(), holes.size(), value, _end_of)


@cython.cfunc
@cython.inline
def _end_of(hole: RootFact) -> i64:
    return hole.hi


@cython.cfunc
def _past_holes(roots: Roots, var: Var, value: i64) -> i64:
    holes = cython.address(roots.holes[var >> 1])
    place = _first_reaching(holes, value)
    while place < holes.size() and holes.data()[place].lo <= value:
        value = holes.data()[place].hi + 1
        place += 1
    return value
