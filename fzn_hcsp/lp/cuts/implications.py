"""Clique cuts and implied-bound cuts, from what propagation makes of each fractional bit.

A literal is a signed 0/1 variable at its higher value.
"""

import cython
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import NONE, Range, Var, View, at_least, plain
from cython.cimports.fzn_hcsp.lp.cuts.separator import Separator
from cython.cimports.fzn_hcsp.lp.highs import LpSolver
from cython.cimports.fzn_hcsp.lp.types import TOLERANCE, fractionality
from cython.cimports.fzn_hcsp.native import f64, i8, i32, i64, vector

MAX_WORK = cython.declare(i64, 300000)  # in one round
MIN_VIOLATION = cython.declare(f64, 0.02)


@cython.final
@cython.cclass
class ImplicationCuts(Separator):
    engine: Engine
    implied: vector[vector[Range]]  # by literal: the values above `lo - 1` that columns then lose
    is_probed: vector[i8]
    neighbours: vector[i32]  # by literal: how many of the clique in hand exclude it
    clique: vector[Var]
    is_covered: vector[i8]  # by literal: a clique of this round has it
    end: i64  # of this round's work

    def __init__(self, solver: LpSolver, engine: Engine) -> None:
        Separator.__init__(self, solver)
        self.engine = engine
        self.implied.resize(self.program.values.size())
        self.is_probed.resize(self.program.values.size())
        self.neighbours.resize(self.program.values.size())

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def separate(self) -> cython.int:
        self.end = self.work + MAX_WORK
        self.is_covered.assign(self.is_probed.size(), False)
        for var in self.program.columns:
            if self.domains.width(var) == 1 and fractionality(self.program.values[var]) > TOLERANCE:
                for literal in range(var, var + 2):
                    self._probe(literal)
                    self._cut_by_bounds(literal)
                    self._cut_by_clique(literal)
        return 0

    @cython.cfunc
    @cython.inline
    def _truth(self, literal: Var) -> f64:
        return self.program.values[literal] + self.domains.root_upper[literal ^ 1]

    @cython.cfunc
    @cython.exceptval(-1)
    def _probe(self, literal: Var) -> cython.int:
        """What is implied before a failure is implied all the same."""
        if self.is_probed[literal] or self.work > self.end:
            return 0
        engine, d = self.engine, self.domains
        before = engine.propagations
        d.open_level()
        d.decide(at_least(plain(literal), d.upper[literal]))
        engine.propagate()
        for position in range(1, d.changes.size()):
            change = d.changes[position]
            if d.latest[change.var] == position and self.program.is_column(change.var):
                self.implied[literal].push_back(Range(change.var, change.lo, change.hi))
        engine.backtrack(0)
        self.is_probed[literal] = True
        self.work += engine.propagations - before
        return 0

    @cython.cfunc
    def _cut_by_bounds(self, literal: Var) -> cython.void:
        """`x + drop * literal <= ub(x)`, where the literal lowers that bound by `drop`."""
        d = self.domains
        for lost in self.implied[literal]:
            drop = d.root_upper[lost.var] - lost.lo + 1
            excess = (
                self.program.values[lost.var] + drop * self._truth(literal) - d.root_upper[lost.var]
            )
            if d.width(lost.var) > 1 and drop > 0 and excess > MIN_VIOLATION * drop:
                self.cut.add_view(1, View(lost.var, -d.root_upper[lost.var]))
                self.cut.add_view(drop, View(literal, d.root_upper[literal ^ 1]))
                self.offer()

    @cython.cfunc
    @cython.exceptval(-1)
    def _cut_by_clique(self, first: Var) -> cython.int:
        """Grows it greedily, the truest literal first, and then as far as it goes."""
        weight: f64 = 0
        self.clique.clear()
        literal = NONE if self.is_covered[first] else first
        while literal != NONE and (self._truth(literal) > TOLERANCE or weight > 1 + MIN_VIOLATION):
            self._probe(literal)
            self.clique.push_back(literal)
            weight += self._truth(literal)
            self._count_exclusions(literal, 1)
            literal = self._truest_neighbour(first)
        for member in self.clique:
            self._count_exclusions(member, -1)
        if weight > 1 + MIN_VIOLATION:
            self.cut.constant = -1
            for member in self.clique:
                self.cut.add_view(1, View(member, self.domains.root_upper[member ^ 1]))
                self.is_covered[member] = True
            self.offer()
        return 0

    @cython.cfunc
    @cython.inline
    def _excludes_literal(self, lost: Range) -> bool:
        return self.domains.width(lost.var) == 1 and lost.lo <= self.domains.upper[lost.var]

    @cython.cfunc
    def _count_exclusions(self, literal: Var, step: i32) -> cython.void:
        self.work += self.implied[literal].size() // 8
        for lost in self.implied[literal]:
            if self._excludes_literal(lost):
                self.neighbours[lost.var] += step

    @cython.cfunc
    def _truest_neighbour(self, first: Var) -> Var:
        """Of the whole clique. No member is one, since none excludes itself."""
        best: Var = NONE
        for lost in self.implied[first]:
            if self.neighbours[lost.var] == self.clique.size():
                if best == NONE or self._truth(lost.var) > self._truth(best):
                    best = lost.var
        return best
