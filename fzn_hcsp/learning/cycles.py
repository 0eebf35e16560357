"""Ends creeping propagation, by applying R9 and R8 along the reasons of the latest changes.

Round a cycle the variables cancel, and what is left is false at once, however wide the domains.
"""

import cython
from cython.cimports.fzn_hcsp.engine.types import NEVER, NONE, Link, Range, Shape, Term, Var
from cython.cimports.fzn_hcsp.learning.chains import is_link
from cython.cimports.fzn_hcsp.learning.cuts import coefficient_of
from cython.cimports.fzn_hcsp.learning.falsity import explain_false, false_since
from cython.cimports.fzn_hcsp.learning.inference import Inference
from cython.cimports.fzn_hcsp.learning.types import Rule
from cython.cimports.fzn_hcsp.native import INFINITY, i32, i64

MAX_SUMMANDS = cython.declare(i32, 64)


def find_cycle(inference: Inference) -> bool:
    """States premises that cannot all hold, if it finds any.

    The walk may begin downstream of the cycle, so it starts afresh at doubling intervals (Brent).
    """
    d, now = inference.domains, inference.domains.changes.size()
    total, other = cython.address(inference.result), cython.address(inference.antecedent)
    head: Var = NONE  # the variable that `total` bounds
    steps: i64 = 0
    lap: i64 = 1
    for position in range(now - 1, max(now - inference.engine.patience, 0) - 1, -1):
        var = d.changes[position].var
        if head != NONE and (var >> 1 == head >> 1 or coefficient_of(total, var ^ 1) == 0):
            continue
        if head == NONE or steps == lap:
            d.premises.clear()
            head = var if _load_inequality(inference, position, total) else NONE
            steps, lap = 0, min(2 * lap, now)
        elif _load_inequality(inference, position, other):
            is_pair: bool = is_link(total) and is_link(other)
            steps += 1
            if not inference.adder.eliminate(total, other, var, total):
                continue
            inference.applications[Rule.R8 if is_pair and total.summands.empty() else Rule.R9] += 1
            if false_since(d, total, now) != NEVER:
                explain_false(d, total, now)
                return True
            if total.summands.size() > MAX_SUMMANDS or coefficient_of(total, head) == 0:
                head = NONE
    d.premises.clear()
    return False


@cython.cfunc
def _load_inequality(inference: Inference, position: i32, term: cython.pointer[Term]) -> bool:
    d = inference.domains
    change, stated = d.changes[position], d.premises.size()
    fact = Range(change.var, change.lo, INFINITY)
    if not change.is_hole:
        link = inference.term_behind(fact, change.reason, position, term)
        if link == Link.PROPAGATED and term.shape == Shape.LINEAR:
            return term.summands.size() <= MAX_SUMMANDS
    d.premises.resize(stated)
    return False
