"""Ends creeping propagation, by applying R9 and R8 along the reasons of the latest changes.

Round a cycle the variables cancel, and what is left is false at once, however wide the domains.
"""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import NONE, Range, Shape, Term, TermRole, Var, plain
from cython.cimports.fzn_hcsp.learning.falsity import explain_false
from cython.cimports.fzn_hcsp.learning.inference import Inference
from cython.cimports.fzn_hcsp.learning.rules.intervals import is_link
from cython.cimports.fzn_hcsp.learning.rules.linear import Adder, coefficient_of
from cython.cimports.fzn_hcsp.learning.types import Rule
from cython.cimports.fzn_hcsp.native import INFINITY, i32, i64, i128

MAX_SUMMANDS = cython.declare(i32, 64)


@cython.cclass
class CycleFinder:
    engine: Engine
    inference: Inference  # keeps the counts
    is_counted: bool  # not if the rules are off, since nothing is learned by them here
    adder: Adder  # wide, since the variables that creep furthest are the unbounded ones
    total: Term
    other: Term

    def __init__(self, inference: Inference, is_counted: bool) -> None:
        self.engine, self.inference, self.is_counted = inference.engine, inference, is_counted
        self.adder = Adder(inference.domains, True)

    def find(self) -> bool:
        """States premises that cannot all hold, if it finds any.

        The walk may begin downstream of the cycle, so it starts afresh at doubling intervals
        (Brent).
        """
        d, now = self.engine.domains, self.engine.domains.changes.size()
        total, other = cython.address(self.total), cython.address(self.other)
        head: Var = NONE  # the variable that `total` bounds
        steps: i64 = 0
        lap: i64 = 1
        for position in range(now - 1, max(now - self.engine.patience, 0) - 1, -1):
            var = d.changes[position].var
            if head != NONE and (var >> 1 == head >> 1 or coefficient_of(total, var ^ 1) == 0):
                continue
            if head == NONE or steps == lap:
                d.premises.clear()
                head = var if _load_inequality(self, position, total) else NONE
                steps, lap = 0, min(2 * lap, now)
            elif _load_inequality(self, position, other):
                is_pair: bool = is_link(total) and is_link(other)
                steps += 1
                if not self.adder.eliminate(total, other, var, total):
                    head = NONE
                elif _is_false(d, total):
                    return _conclude(self, steps, is_pair)
                elif total.summands.size() > MAX_SUMMANDS or coefficient_of(total, head) == 0:
                    head = NONE
        d.premises.clear()
        return False


@cython.cfunc
def _load_inequality(finder: CycleFinder, position: i32, term: cython.pointer[Term]) -> bool:
    d = finder.engine.domains
    change, stated = d.changes[position], d.premises.size()
    if change.is_hole or change.reason.source < 0:
        return False
    source, fact = (
        finder.engine.propagators[change.reason.source],
        Range(change.var, change.lo, INFINITY),
    )
    role = cython.cast(Propagator, source).term_behind(d, fact, change.reason.data, position, term)
    if role == TermRole.PROPAGATED and term.shape == Shape.LINEAR and finder.adder.normalise(term):
        if term.summands.size() <= MAX_SUMMANDS:
            return True
    d.premises.resize(stated)
    return False


@cython.cfunc
def _is_false(d: Domains, term: cython.pointer[Term]) -> bool:
    least: i128 = 0
    for summand in term.summands:
        least += cython.cast(i128, summand.coefficient) * d.lb(plain(summand.var))
    return least > term.limit


@cython.cfunc
def _conclude(finder: CycleFinder, steps: i64, ends_with_pair: bool) -> bool:
    d, total = finder.engine.domains, cython.address(finder.total)
    is_r8: bool = ends_with_pair and total.summands.empty()
    if finder.is_counted:
        finder.inference.applications[Rule.R8] += is_r8
        finder.inference.applications[Rule.R9] += steps - is_r8
    if finder.inference.adder.normalise(total):
        explain_false(d, total, d.changes.size())
    else:
        for summand in total.summands:
            d.because_lb(plain(summand.var), d.lb(plain(summand.var)))
    return True
