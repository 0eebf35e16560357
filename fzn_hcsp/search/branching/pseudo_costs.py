"""Branching on the LP's solution: reliability branching, after Achterberg, Koch and Martin.

Of the fractional variables it takes the one whose two branches raise the bound most, as far as past
branchings tell. Where they tell too little, the branches are tried in the LP alone.
"""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.types import (
    NONE,
    Literal,
    Range,
    Var,
    at_most,
    equals,
    no_literal,
    plain,
)
from cython.cimports.fzn_hcsp.lp.program import LinearProgram
from cython.cimports.fzn_hcsp.lp.propagator import LpPropagator
from cython.cimports.fzn_hcsp.lp.types import (
    LpStatus,
    Scored,
    floor,
    fractionality,
    rint,
    scores_higher,
)
from cython.cimports.fzn_hcsp.native import f64, i32, i64, sort_by, vector
from cython.cimports.fzn_hcsp.search.branching.brancher import Brancher

MIN_FRACTIONALITY = cython.declare(f64, 1e-5)
MIN_GAIN = cython.declare(f64, 1e-6)
RELIABLE = cython.declare(i32, 2)  # samples of each branch
MAX_TRIALS = cython.declare(i32, 8)  # of variables, at one node
WORK_PER_TRIAL = cython.declare(i64, 20000)
FREE_STRONG_WORK = cython.declare(i64, 1_000_000)  # and a third of the LP's


@cython.cclass
class PseudoCosts(Brancher):
    """A branch goes by the signed variable whose upper bound it lowers."""

    lp: LpPropagator
    program: LinearProgram
    domains: Domains
    gains: vector[f64]  # by branch: the mean rise of the bound, for each unit that it moved
    samples: vector[i32]
    mean_gain: f64
    all_samples: i64
    candidates: vector[Scored]  # scratch
    tried: Var  # the last branch, until its gain is known; else NONE
    tried_distance: f64
    tried_objective: f64
    tried_level: i32
    next_column: i32  # those before it have their values in an integral solution
    solves_seen: i64
    strong_work: i64
    dives: bool  # then it only rounds, to find a solution

    def __init__(self, lp: LpPropagator) -> None:
        self.lp, self.program, self.domains = lp, lp.program, lp.program.domains
        self.tried, self.mean_gain = NONE, 1
        self.gains.resize(self.program.values.size())
        self.samples.resize(self.program.values.size())

    def choose(self) -> Literal:
        lp = self.lp
        if self.tried != NONE and lp.has_solution and self.domains.level() == self.tried_level + 1:
            _note_gain(self, self.tried, self.tried_distance, lp.objective - self.tried_objective)
        self.tried = NONE
        if not lp.has_solution:
            return no_literal()
        if lp.solver.solves != self.solves_seen:
            self.next_column = 0
        if self.next_column == 0 and _list_candidates(self):
            return _branch(self, _select(self))
        self.solves_seen = lp.solver.solves
        return _take_value(self)

    def note_failure(self, involved: cython.pointer[vector[Range]]) -> cython.void:
        if self.tried != NONE and self.domains.level() == self.tried_level + 1:
            gain = _gain_of_failure(self, self.tried_objective, self.tried_distance)
            _note_gain(self, self.tried, self.tried_distance, gain)
        self.tried = NONE


@cython.cfunc
@cython.inline
def _distance(brancher: PseudoCosts, branch: Var) -> f64:
    value = brancher.program.values[branch]
    return value - floor(value)


@cython.cfunc
def _gain_of_failure(brancher: PseudoCosts, objective: f64, distance: f64) -> f64:
    """At least the gap; but a gap that is still wide says little."""
    reached = brancher.lp.solver.objective
    gap = max(brancher.lp.cutoff(), reached if reached < 1e20 else 0.0) - objective
    return min(gap, 100 * brancher.mean_gain * distance)


@cython.cfunc
def _note_gain(brancher: PseudoCosts, branch: Var, distance: f64, gain: f64) -> cython.void:
    per_unit = (gain if 0 < gain < 1e30 else 0) / max(distance, 0.01)
    brancher.samples[branch] += 1
    brancher.gains[branch] += (per_unit - brancher.gains[branch]) / brancher.samples[branch]
    brancher.all_samples += 1
    brancher.mean_gain += (per_unit - brancher.mean_gain) / brancher.all_samples


@cython.cfunc
def _expected_gain(brancher: PseudoCosts, branch: Var) -> f64:
    per_unit = brancher.gains[branch] if brancher.samples[branch] else brancher.mean_gain
    return max(per_unit, MIN_GAIN) * _distance(brancher, branch)


@cython.cfunc
def _list_candidates(brancher: PseudoCosts) -> bool:
    """The best first. A derived variable counts only if no other is fractional."""
    program, d = brancher.program, brancher.domains
    brancher.candidates.clear()
    has_primary: bool = False
    for var in program.columns:
        value = program.values[var]
        if has_primary and program.is_derived[var >> 1]:
            continue
        if (
            fractionality(value) > MIN_FRACTIONALITY
            and d.lb(plain(var)) <= cython.cast(i64, floor(value)) < d.upper[var]
        ):
            score = _expected_gain(brancher, var) * _expected_gain(brancher, var + 1)
            if brancher.dives:
                score = _distance(brancher, var) - (d.width(var) > 1)
            if not has_primary and not program.is_derived[var >> 1]:
                has_primary = True
                brancher.candidates.clear()
            brancher.candidates.push_back(Scored(score, var))
    sort_by(brancher.candidates.begin(), brancher.candidates.end(), scores_higher)
    return not brancher.candidates.empty()


@cython.cfunc
def _select(brancher: PseudoCosts) -> Var:
    """A branch of the best variable."""
    lp = brancher.lp
    best = Scored(-1, brancher.candidates[0].index)
    if brancher.dives:
        var = best.index
        return var + (brancher.domains.width(var) == 1 or _distance(brancher, var) > 0.5)
    trials: i32 = 0
    for candidate in brancher.candidates:
        var = candidate.index
        is_reliable: bool = min(brancher.samples[var], brancher.samples[var + 1]) >= RELIABLE
        may_try: bool = (
            trials < MAX_TRIALS and 3 * brancher.strong_work < lp.solver.work + FREE_STRONG_WORK
        )
        if (
            not is_reliable
            and may_try
            and brancher.program.cost > 1
            and var >> 1 != brancher.program.cost >> 1
        ):
            trials += 1
            candidate.score = 1
            for branch in range(var, var + 2):
                gain = _try_branch(brancher, branch)
                if gain < 0:
                    return branch
                candidate.score *= max(gain, MIN_GAIN)
        best = candidate if candidate.score > best.score else best
    var = best.index
    return var + (_expected_gain(brancher, var + 1) < _expected_gain(brancher, var))


@cython.cfunc
def _try_branch(brancher: PseudoCosts, branch: Var) -> f64:
    """Strong branching: the gain, or -1 if the branch fails."""
    lp, solver, x = brancher.lp, brancher.lp.solver, plain(branch & ~1)
    column, work = brancher.program.column_of[branch >> 1], solver.work
    below = cython.cast(i64, floor(brancher.program.values[x.var]))
    lo, hi = brancher.domains.lb(x), brancher.domains.ub(x)
    solver.set_bounds(column, below + 1 if branch & 1 else lo, hi if branch & 1 else below)
    status = solver.solve(lp.cutoff(), WORK_PER_TRIAL)
    solver.set_bounds(column, lo, hi)
    brancher.strong_work += solver.work - work
    fails: bool = (
        status in (LpStatus.INFEASIBLE, LpStatus.CUT_OFF) or solver.objective > lp.cutoff()
    )
    distance = _distance(brancher, branch)
    gain = (
        _gain_of_failure(brancher, lp.objective, distance)
        if fails
        else solver.objective - lp.objective
    )
    _note_gain(brancher, branch, distance, gain)
    return -1 if fails else max(gain, 0.0)


@cython.cfunc
def _branch(brancher: PseudoCosts, branch: Var) -> Literal:
    brancher.tried, brancher.tried_level = branch, brancher.domains.level()
    brancher.tried_distance, brancher.tried_objective = (
        _distance(brancher, branch),
        brancher.lp.objective,
    )
    return at_most(plain(branch), cython.cast(i64, floor(brancher.program.values[branch])))


@cython.cfunc
def _take_value(brancher: PseudoCosts) -> Literal:
    """From an integral solution. Values above their lower bounds go first, as they imply more."""
    program, d, count = brancher.program, brancher.domains, brancher.program.columns.size()
    while brancher.next_column < 2 * count:
        x = plain(program.columns[brancher.next_column % count])
        value = cython.cast(i64, rint(program.values[x.var]))
        is_due: bool = brancher.next_column >= count or value > d.lb(x)
        brancher.next_column += 1
        if is_due and d.lb(x) <= value <= d.ub(x) and not d.is_fixed(x):
            return equals(x, value) if d.has(x, value) else at_most(x, value)
    return no_literal()
