"""Solves the LP at the search's fixpoints, prunes by its duals, and adds rows and cuts to it."""

import cython
from cython.cimports.fzn_hcsp.engine.budget import Budget, earn, is_solvent, spend
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import Var
from cython.cimports.fzn_hcsp.lp.cuts.separator import Separator
from cython.cimports.fzn_hcsp.lp.dual_bound import DualBound
from cython.cimports.fzn_hcsp.lp.highs import LpSolver
from cython.cimports.fzn_hcsp.lp.pool import RowPool
from cython.cimports.fzn_hcsp.lp.program import LinearProgram
from cython.cimports.fzn_hcsp.lp.relaxation import relax
from cython.cimports.fzn_hcsp.lp.types import TOLERANCE, LpStatus, fractionality
from cython.cimports.fzn_hcsp.native import f64, i32, i64, vector
from cython.cimports.fzn_hcsp.posting.variables import Variables
from cython.cimports.fzn_hcsp.propagators.late import LatePropagator

from fzn_hcsp.lp.cuts.families import separators_for
from fzn_hcsp.lp.highs import has_room

WORK_PER_STEP = cython.declare(i64, 600_000)  # in one call of the LP solver; then signals get in
MAX_ROUNDS_IN_TREE = cython.declare(i32, 4)  # of adding rows at one node
MAX_ROUNDS_AT_ROOT = cython.declare(i32, 2000)
FIRST_CUT_ROUNDS = cython.declare(i32, 40)
CUTS_AT_ROOT = cython.declare(i32, 50)  # in one round
CUTS_IN_TREE = cython.declare(i32, 5)
AGE_AT_ROOT = cython.declare(i32, 3)  # solves that a row may sit out
AGE_IN_TREE = cython.declare(i32, 20)
STALL_ROUNDS = cython.declare(i32, 4)  # cutting stops once so many rounds gained
STALL_SHARE = cython.declare(f64, 0.05)  # less than this share of what all did

FIRST_BALANCE = cython.declare(i64, 4000000)
STEPS_PER_WORK = cython.declare(i64, 50)  # of propagation, that earn one unit
WORK_PER_CONFLICT = cython.declare(i64, 20000)


def add_lp(
    variables: Variables, cost: Var, is_budgeted: bool, offers_terms: bool
) -> "LpPropagator | None":
    """To the engine, from a fixpoint at the root. None if it would be empty, or would not fit."""
    if not has_room():
        return None
    program: LinearProgram = relax(variables, cost)
    if program.columns.empty() or (program.rows.empty() and program.resources.empty()):
        return None
    lp: LpPropagator = LpPropagator(variables.engine, program, offers_terms)
    lp.is_budgeted = is_budgeted
    return lp


@cython.cclass
class LpPropagator(LatePropagator):
    engine: Engine
    program: LinearProgram
    solver: LpSolver
    pool: RowPool
    bound: DualBound
    separators: list[Separator]
    budget: Budget
    is_budgeted: bool  # then it fades unless it finds conflicts
    propagations_seen: i64
    is_stale: bool  # the LP has changed since it was solved
    has_solution: bool  # the program's `values` are one, for the domains as they are
    objective: f64  # of that solution
    head: i32  # the first change that it has not seen
    cost_seen: i64  # the upper bound of the cost, at the last solve
    rounds: i32  # at this node
    cut_rounds_left: i32
    root_objectives: vector[f64]  # before each round of cuts
    root_objective: f64  # of the latest solution at the root
    root_values: vector[f64]

    def __init__(self, engine: Engine, program: LinearProgram, offers_terms: bool) -> None:
        self.engine, self.program, self.solver = engine, program, LpSolver(program)
        self.pool, self.bound = RowPool(self.solver), DualBound(program, offers_terms)
        self.separators = separators_for(self.solver, engine)
        self.budget = Budget(FIRST_BALANCE, FIRST_BALANCE)
        self.propagations_seen = engine.propagations
        self.is_stale, self.cut_rounds_left = True, FIRST_CUT_ROUNDS
        engine.add(self.bound)
        engine.add(self)
        engine.watch_backtracking(self)

    def propagate(self, d: Domains) -> cython.void:
        """It has no events: `step` does the work."""

    def backtrack(self, d: Domains) -> cython.void:
        self.is_stale, self.has_solution, self.rounds = True, False, 0

    def step(self) -> bool:
        d = self.program.domains
        if not self.is_stale and _excludes_solution(self, d):
            self.backtrack(d)
        if not self.is_stale or not _may_work(self):
            return False
        work, conflicts = self.work, self.bound.conflicts
        _solve(self, d)
        self.work = self.solver.work + self.pool.work + self.bound.work
        for separator in self.separators:
            self.work += cython.cast(Separator, separator).work
        spend(cython.address(self.budget), self.work - work)
        earn(cython.address(self.budget), WORK_PER_CONFLICT * (self.bound.conflicts - conflicts))
        return True

    def cutoff(self) -> f64:
        """An LP whose cost passes it has no solution in integers that is still wanted."""
        if self.program.cost <= 1:
            return 1e30
        return self.program.domains.upper[self.program.cost] + 0.02

    def statistics(self) -> dict[str, int]:
        return {
            "lpSolves": self.solver.solves,
            "lpPivots": self.solver.pivots,
            "lpCuts": self.pool.cuts,
            "lpPrunings": self.bound.prunings,
            "lpConflicts": self.bound.conflicts,
        }


@cython.cfunc
def _may_work(lp: LpPropagator) -> bool:
    earned = (lp.engine.propagations - lp.propagations_seen) // STEPS_PER_WORK
    lp.propagations_seen += earned * STEPS_PER_WORK
    earn(cython.address(lp.budget), earned)
    return not lp.is_budgeted or is_solvent(cython.address(lp.budget))


@cython.cfunc
def _excludes_solution(lp: LpPropagator, d: Domains) -> bool:
    """Whether a bound has moved past the last solution, or the cost's upper bound at all."""
    if d.upper[lp.program.cost] != lp.cost_seen:
        return True
    if d.level() == 0:
        for var in lp.program.columns:
            if _is_beyond(lp, d, var) or _is_beyond(lp, d, var + 1):
                return True
    head, lp.head = lp.head, d.changes.size()
    for position in range(head, d.changes.size()):
        var = d.changes[position].var
        if lp.program.is_column(var) and _is_beyond(lp, d, var):
            return True
    return False


@cython.cfunc
@cython.inline
def _is_beyond(lp: LpPropagator, d: Domains, var: Var) -> bool:
    """Since the last solve, so that a poor solution cannot have it solved for ever."""
    side = 2 * lp.program.column_of[var >> 1] + (var & 1)
    if var >> 1 == lp.program.cost >> 1 or d.upper[var] >= lp.solver.upper[side]:
        return False
    return not lp.has_solution or lp.program.values[var] > d.upper[var] + TOLERANCE


@cython.cfunc
@cython.exceptval(-1)
def _solve(lp: LpPropagator, d: Domains) -> cython.int:
    solver = lp.solver
    solver.sync_bounds()
    status = solver.solve(lp.cutoff(), WORK_PER_STEP)
    lp.rounds += 1
    lp.head, lp.cost_seen = d.changes.size(), d.upper[lp.program.cost]
    may_go_on: bool = lp.rounds < (MAX_ROUNDS_IN_TREE if d.level() else MAX_ROUNDS_AT_ROOT)
    lp.is_stale = status == LpStatus.UNFINISHED and may_go_on
    lp.has_solution = status == LpStatus.OPTIMAL
    rows, duals = cython.address(solver.rows), cython.address(solver.duals)
    if status == LpStatus.INFEASIBLE:
        if solver.read_ray():
            lp.bound.derive(rows, duals, True)
    elif status != LpStatus.BROKEN:
        solver.read_solution()
        lp.objective = solver.objective
        if lp.program.cost > 1:
            lp.bound.derive(rows, duals, False)
    if lp.has_solution and not d.failed:
        _improve(lp, d, may_go_on)
    return 0


@cython.cfunc
@cython.exceptval(-1)
def _improve(lp: LpPropagator, d: Domains, may_go_on: bool) -> cython.int:
    """New cuts are looked for only once the model's own rows hold."""
    is_root: bool = d.level() == 0
    if is_root:
        lp.root_values, lp.root_objective = lp.program.values, lp.objective
        if not d.changes.empty() and lp.cut_rounds_left > 0 and may_go_on:
            lp.is_stale = True  # cuts need a fixpoint
            return 0
    duals = lp.solver.duals  # separators overwrite them
    if may_go_on or _is_integral(lp.program):
        lp.is_stale = lp.pool.activate(0 if is_root else CUTS_IN_TREE)
        if not lp.is_stale:
            _separate(lp, is_root and d.changes.empty() and _wants_cuts(lp))
            lp.is_stale = (
                lp.pool.activate(CUTS_AT_ROOT) if is_root or lp.program.tours.size() else False
            )
    for slot in range(duals.size()):
        lp.solver.duals[slot] = duals[slot]
    if is_root and not lp.is_stale:
        lp.pool.keep_binding_cuts()
    lp.has_solution = not lp.is_stale
    lp.is_stale = lp.is_stale and lp.rounds < MAX_ROUNDS_AT_ROOT
    return lp.pool.age(AGE_AT_ROOT if is_root else AGE_IN_TREE)


@cython.cfunc
def _is_integral(program: LinearProgram) -> bool:
    for var in program.columns:
        if fractionality(program.values[var]) > TOLERANCE:
            return False
    return True


@cython.cfunc
def _wants_cuts(lp: LpPropagator) -> bool:
    """Until the bound stalls."""
    if lp.cut_rounds_left <= 0:
        return False
    lp.cut_rounds_left -= 1
    lp.root_objectives.push_back(lp.objective)
    if lp.root_objectives.size() > STALL_ROUNDS:
        recent = lp.objective - lp.root_objectives[lp.root_objectives.size() - 1 - STALL_ROUNDS]
        if recent <= STALL_SHARE * (lp.objective - lp.root_objectives[0]) + TOLERANCE:
            lp.cut_rounds_left = 0
    return True


@cython.cfunc
@cython.exceptval(-1)
def _separate(lp: LpPropagator, uses_all: bool) -> cython.int:
    separator: Separator
    for separator in lp.separators:
        if uses_all or separator.runs_in_tree:
            separator.separate()
    return 0
