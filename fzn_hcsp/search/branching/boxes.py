"""Small magnitudes first: every wide variable is confined to a box round its value nearest 0.

The boxes grow together, so the search cannot lose itself in one variable's endless range. They are
decisions like any other, so it stays complete.
"""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.types import Literal, Range, Var, no_literal, plain, within
from cython.cimports.fzn_hcsp.native import INFINITY, MAX_VALUE, i32, i64, vector
from cython.cimports.fzn_hcsp.search.branching.brancher import Brancher

WIDE = cython.declare(i64, 1 << 16)
LAST_ROUND = cython.declare(i64, 29)  # the radius in round n is 4**n
FAILURES = cython.declare(i64, 300)  # times n squared: the most to spend on round n
GUESS_SHIFT = cython.declare(i32, 6)  # a guess keeps less than a 64th of the values


def is_unbounded(d: Domains, var: Var) -> bool:
    """Whether the signed variable has no upper bound to speak of."""
    return d.root_upper[var] > MAX_VALUE // 2


@cython.cclass
class Boxes(Brancher):
    domains: Domains
    wide: vector[Var]
    centres: vector[i64]  # fixed for a round, or a refuted box would just move on by its width
    next: i64  # trailed: the variables before it are in their boxes
    round: i64  # 0 until it starts
    failures_left: i64  # in this round
    guesses: i64  # failures in a row, each of a guess at a wide variable

    def __init__(self, domains: Domains) -> None:
        self.domains, self.failures_left = domains, INFINITY
        for var in range(0, domains.upper.size(), 2):
            if domains.width(var) > WIDE:
                self.wide.push_back(var)

    def start_after(self, failures: i64) -> cython.void:
        if self.round == 0 and not self.wide.empty():
            self.failures_left = min(self.failures_left, failures)

    def note_failure(self, involved: cython.pointer[vector[Range]]) -> cython.void:
        self.failures_left -= 1
        self.guesses = self.guesses + 1 if _is_guess(self.domains) else 0

    def choose(self) -> Literal:
        d = self.domains
        if self.failures_left <= 0:
            return _grow(self)
        radius = cython.cast(i64, 1) << 2 * self.round
        while self.round > 0 and self.next < self.wide.size():
            x, centre = plain(self.wide[self.next]), self.centres[self.next]
            lo, hi = centre - radius, centre + radius
            if d.next_value(x, lo) > hi:
                return _grow(self)
            if d.lb(x) < lo or d.ub(x) > hi:
                return within(x, lo, hi)
            d.save(cython.address(self.next))
            self.next += 1
        return no_literal()


@cython.cfunc
def _is_guess(d: Domains) -> bool:
    if d.level() == 0:
        return False
    start = d.level_starts.back()
    x = plain(d.changes[start].var)
    if d.root_ub(x) - d.root_lb(x) <= WIDE:
        return False
    return d.width(x.var) < (d.ub_at(x, start) - d.lb_at(x, start)) >> GUESS_SHIFT


@cython.cfunc
def _grow(boxes: Boxes) -> Literal:
    d = boxes.domains
    boxes.centres.clear()
    for var in boxes.wide:
        boxes.centres.push_back(min(max(0, d.root_lb(plain(var))), d.root_ub(plain(var))))
    boxes.round += 1
    boxes.failures_left = FAILURES * boxes.round * boxes.round
    boxes.is_suspended, boxes.wants_restart = boxes.round > LAST_ROUND, True
    return no_literal()
