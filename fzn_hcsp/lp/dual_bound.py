"""Turns dual values, or a ray, into one exact inequality, and propagates it.

The factors are scaled and rounded to integers, and the rows added up with them. The sum is valid
whatever they were. As any sum, it gives a conflict, the objective's bound and reduced-cost fixing.
"""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import (
    NONE,
    Range,
    Shape,
    Summand,
    Term,
    TermRole,
    WeightedBound,
    plain,
)
from cython.cimports.fzn_hcsp.lp.exact_sum import ExactSum
from cython.cimports.fzn_hcsp.lp.program import LinearProgram
from cython.cimports.fzn_hcsp.lp.types import Row, rint, sqrt
from cython.cimports.fzn_hcsp.native import (
    INFINITY,
    MAX_VALUE,
    Words,
    f64,
    i32,
    i64,
    i128,
    vector,
)
from cython.cimports.fzn_hcsp.propagators.lifting import lift

ACCURACY = cython.declare(f64, 200)  # rounding the factors moves the bound by under 1 / this
MAX_COEFFICIENTS = cython.declare(f64, 1e18)  # their magnitudes' sum

# An inequality's record is these fields, and then a coefficient, a variable and its lower bound for
# each summand. Those that have risen above their root bound come first.
LIMIT = cython.declare(i32, 0)  # INFINITY if it does not fit
SLACK = cython.declare(i32, 1)
RISEN = cython.declare(i32, 2)
SIZE = cython.declare(i32, 3)
HEADER = cython.declare(i32, 4)


@cython.cclass
class DualBound(Propagator):
    """A reason's record is where its inequality's is, and the place of the summand or NONE."""

    program: LinearProgram
    total: ExactSum
    summands: vector[Summand]  # scratch
    offers_terms: bool
    prunings: i64
    conflicts: i64
    work: i64

    def __init__(self, program: LinearProgram, offers_terms: bool) -> None:
        self.program, self.total = program, ExactSum(program.domains)
        self.offers_terms = offers_terms

    def derive(
        self, rows: cython.pointer[vector[i32]], duals: cython.pointer[vector[f64]], is_ray: bool
    ) -> cython.void:
        program, total = self.program, self.total
        scale = _choose_scale(self, rows, duals, is_ray)
        total.clear()
        if not is_ray:
            if not scale >= 1:
                return
            scale = rint(scale)
            total.add_row(cython.cast(i64, scale), cython.address(program.objective))
            total.add(-cython.cast(i64, scale), program.cost)
        for slot in range(rows.size()):
            row, dual = cython.address(program.rows[rows.data()[slot]]), duals.data()[slot]
            if _is_usable(row, dual) and abs(dual * scale) <= MAX_COEFFICIENTS:
                total.add_row(cython.cast(i64, rint(dual * scale)), row)
                self.work += row.summands.size() // 4
        if total.write(cython.address(self.summands)):
            _propagate_sum(self, program.domains)

    def propagate(self, d: Domains) -> cython.void:
        """It has no events: `derive` does the work."""

    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        record: Words = d.records.data() + d.records[data]
        place = d.records[data + 1]
        spare: i128 = -record[SLACK] - 1
        if place != NONE:
            own: Words = record + HEADER + 3 * place
            spare += cython.cast(i128, own[0]) * (fact.lo - own[2])
        for index in range(record[RISEN]):
            entry: Words = record + HEADER + 3 * index
            if index == place:
                continue
            if cython.cast(i128, entry[0]) * (entry[2] - d.root_lb(plain(entry[1]))) < INFINITY:
                d.weighted.push_back(WeightedBound(entry[2], entry[0], entry[1]))
            else:
                d.because_lb(plain(entry[1]), entry[2])
        self.work += record[RISEN] // 2
        lift(d, MAX_VALUE if spare > MAX_VALUE else cython.cast(i64, spare))

    def term_behind(
        self, d: Domains, fact: Range, data: i32, at: i32, term: cython.pointer[Term]
    ) -> i32:
        record: Words = d.records.data() + d.records[data]
        if not self.offers_terms or record[LIMIT] == INFINITY:
            return TermRole.NO_TERM
        term.shape, term.limit = Shape.LINEAR, record[LIMIT]
        term.summands.clear()
        for first in range(HEADER, HEADER + 3 * record[SIZE], 3):
            term.summands.push_back(Summand(record[first], record[first + 1]))
        return TermRole.PROPAGATED


@cython.cfunc
@cython.inline
def _is_usable(row: cython.pointer[Row], dual: f64) -> bool:
    """False for NaN too."""
    return (0 < dual < 1e30 and row.hi != INFINITY) or (-1e30 < dual < 0 and row.lo != -INFINITY)


@cython.cfunc
def _choose_scale(
    bound: DualBound,
    rows: cython.pointer[vector[i32]],
    duals: cython.pointer[vector[f64]],
    is_ray: bool,
) -> f64:
    """The least that is accurate, since small coefficients leave the rules room to work."""
    program, d = bound.program, bound.program.domains
    magnitude: f64 = 0
    reach: f64 = 1
    if not is_ray:
        magnitude = 1 + program.objective.norm * sqrt(program.objective.summands.size())
    for slot in range(rows.size()):
        row, dual = cython.address(program.rows[rows.data()[slot]]), duals.data()[slot]
        if _is_usable(row, dual):
            for summand in row.summands:
                magnitude += abs(dual) * summand.coefficient
                reach += cython.cast(f64, summand.coefficient) * d.width(summand.var)
    largest = MAX_COEFFICIENTS / max(magnitude, 1e-9)
    return largest if is_ray else min(largest, ACCURACY * reach)


@cython.cfunc
def _propagate_sum(bound: DualBound, d: Domains) -> cython.void:
    """The cost's lower bound moves at the root only: elsewhere it would prune nothing more."""
    slack: i128 = -bound.total.constant
    risen: i32 = 0
    for index in range(bound.summands.size()):
        summand = bound.summands[index]
        slack -= cython.cast(i128, summand.coefficient) * d.lb(plain(summand.var))
        if d.upper[summand.var ^ 1] < d.root_upper[summand.var ^ 1]:
            bound.summands[index], bound.summands[risen] = bound.summands[risen], summand
            risen += 1
    bound.work += bound.summands.size() // 2
    record: i64 = NONE
    if slack < 0:
        bound.conflicts += 1
        d.fail(bound.reason(_record_reason(d, _record_sum(bound, d, slack, risen), NONE)))
        return
    for index in range(bound.summands.size()):
        summand = bound.summands[index]
        if cython.cast(i128, summand.coefficient) * d.width(summand.var) <= slack:
            continue
        if d.level() > 0 and (slack >= INFINITY or summand.var == bound.program.cost ^ 1):
            continue
        record = _record_sum(bound, d, slack, risen) if record == NONE else record
        bound.prunings += 1
        steps = cython.cast(i64, slack // summand.coefficient)
        reason = bound.reason(_record_reason(d, record, index))
        d.lower_upper(summand.var, d.lb(plain(summand.var)) + steps, reason)


@cython.cfunc
def _record_sum(bound: DualBound, d: Domains, slack: i128, risen: i32) -> i64:
    start = d.records.size()
    limit: i128 = -bound.total.constant
    d.records.resize(start + HEADER)
    d.records[start + LIMIT] = (
        cython.cast(i64, limit) if -INFINITY < limit and limit < INFINITY else INFINITY
    )
    d.records[start + SLACK] = -INFINITY if slack < -INFINITY else cython.cast(i64, slack)
    d.records[start + RISEN], d.records[start + SIZE] = risen, bound.summands.size()
    for summand in bound.summands:
        d.records.push_back(summand.coefficient)
        d.records.push_back(summand.var)
        d.records.push_back(d.lb(plain(summand.var)))
    return start


@cython.cfunc
def _record_reason(d: Domains, inequality: i64, place: i32) -> i32:
    d.records.push_back(inequality)
    d.records.push_back(place)
    return d.records.size() - 2
