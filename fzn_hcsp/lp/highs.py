"""The one place that knows the LP solver: HiGHS's dual simplex, on a copy of the rows in doubles.

No answer rests on what it says. With one thread it starts no other, so a fork is safe, and its
pivots repeat from run to run. Presolve is off, which keeps the basis and gives a ray at no cost.
"""

import resource

import cython
from cython.cimports.fzn_hcsp.engine.types import NONE, plain
from cython.cimports.fzn_hcsp.lp.program import LinearProgram
from cython.cimports.fzn_hcsp.lp.types import LpStatus, Row
from cython.cimports.fzn_hcsp.native import INFINITY, f64, i32, i64, leading_zeros, vector

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from typing import Any

OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "solver": "simplex",
    "simplex_strategy": 1,  # dual, serial
    "simplex_scale_strategy": 0,  # rows are scaled here, once
    "simplex_dual_edge_weight_strategy": 1,  # Devex
}
ROOM = 400 << 20  # bytes of addresses, to load the libraries
UNLIMITED = cython.declare(f64, 1e30)
HUGE_BOUND = cython.declare(i64, 1 << 50)  # any beyond it is no bound

# Work is in the search's steps of propagation, which take about 50 ns.
WORK_PER_SOLVE = cython.declare(i64, 1200)
WORK_PER_LINE = cython.declare(i64, 4)  # a row or a column, for each solve
WORK_PER_PIVOT = cython.declare(i64, 150)
NONZEROS_PER_WORK = cython.declare(i64, 25)  # for each pivot


def has_room() -> bool:
    """NumPy's BLAS ends the process if it cannot allocate, and the best solution would be lost."""
    limits = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    used = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss << 10
    return all(limit == resource.RLIM_INFINITY or limit > 2 * used + ROOM for limit in limits)


@cython.cclass
class LpSolver:
    program: LinearProgram
    highs: "Any"
    library: "Any"
    numpy: "Any"
    statuses: dict[object, int]
    upper: vector[i64]  # the bounds that it has: at 2c for column c, and negated at 2c + 1
    rows: vector[i32]  # by slot
    scales: vector[f64]  # by slot: what the row was multiplied by
    duals: vector[f64]  # by slot: the factors of the exact rows; a positive one uses the upper end
    cost_scale: f64
    cutoff: f64
    objective: f64  # the least value of the cost variable, at the last solve
    pivot_limit: i64
    nonzeros: i64
    solves: i64
    pivots: i64
    work: i64

    def __init__(self, program: LinearProgram) -> None:
        import highspy
        import numpy

        self.program, self.library, self.numpy = program, highspy, numpy
        self.highs = highspy._core._Highs()  # its subclass would only add interpreted layers
        for name, value in OPTIONS.items():
            self.highs.setOptionValue(name, value)
        status = highspy.HighsModelStatus
        self.statuses = {
            status.kOptimal: LpStatus.OPTIMAL,
            status.kInfeasible: LpStatus.INFEASIBLE,
            status.kObjectiveBound: LpStatus.CUT_OFF,
            status.kIterationLimit: LpStatus.UNFINISHED,
        }
        _add_columns(self)

    def add_rows(self, indices: vector[i32]) -> cython.int:
        lower, upper = cython.declare(vector[f64]), cython.declare(vector[f64])
        starts, columns = cython.declare(vector[i32]), cython.declare(vector[i32])
        entries = cython.declare(vector[f64])
        for index in indices:
            row = cython.address(self.program.rows[index])
            scale = _scale_of(row)
            row.slot, row.age = self.rows.size(), 0
            self.rows.push_back(index)
            self.scales.push_back(scale)
            lower.push_back(-UNLIMITED if row.lo == -INFINITY else scale * row.lo)
            upper.push_back(UNLIMITED if row.hi == INFINITY else scale * row.hi)
            starts.push_back(columns.size())
            for summand in row.summands:
                columns.push_back(self.program.column_of[summand.var >> 1])
                entries.push_back(summand.coefficient * (-scale if summand.var & 1 else scale))
        self.highs.addRows(
            indices.size(),
            _floats(self, lower),
            _floats(self, upper),
            columns.size(),
            _integers(self, starts),
            _integers(self, columns),
            _floats(self, entries),
        )
        self.duals.resize(self.rows.size())
        self.nonzeros += columns.size()
        self.work += WORK_PER_SOLVE + self.nonzeros
        return 0

    def remove_rows(self, slots: vector[i32]) -> cython.int:
        """The slots ascend."""
        self.highs.deleteRows(slots.size(), _integers(self, slots))
        for slot in slots:
            self.program.rows[self.rows[slot]].slot = NONE
            self.nonzeros -= self.program.rows[self.rows[slot]].summands.size()
        kept: i32 = 0
        for slot in range(self.rows.size()):
            row = cython.address(self.program.rows[self.rows[slot]])
            if row.slot != NONE:
                row.slot, self.rows[kept] = kept, self.rows[slot]
                self.scales[kept], self.duals[kept] = self.scales[slot], self.duals[slot]
                kept += 1
        self.rows.resize(kept)
        self.scales.resize(kept)
        self.duals.resize(kept)
        self.work += WORK_PER_SOLVE + self.nonzeros
        return 0

    def sync_bounds(self) -> cython.int:
        """Takes the engine's, but for the cost: a bound of its own would hide the rows' duals."""
        program, d = self.program, self.program.domains
        changed = cython.declare(vector[i32])
        lower, upper = cython.declare(vector[f64]), cython.declare(vector[f64])
        for column in range(program.columns.size()):
            var = program.columns[column]
            above, below = d.upper[var], d.upper[var + 1]
            if var >> 1 == program.cost >> 1 and self.upper[2 * column] <= INFINITY:
                continue
            if above != self.upper[2 * column] or below != self.upper[2 * column + 1]:
                self.upper[2 * column], self.upper[2 * column + 1] = above, below
                changed.push_back(column)
                lower.push_back(-_bound(below))
                upper.push_back(_bound(above))
        if not changed.empty():
            self.highs.changeColsBounds(
                changed.size(), _integers(self, changed), _floats(self, lower), _floats(self, upper)
            )
        return 0

    def set_bounds(self, column: i32, lo: i64, hi: i64) -> cython.int:
        """Until the next `sync_bounds`."""
        self.upper[2 * column], self.upper[2 * column + 1] = hi, -lo
        self.highs.changeColBounds(column, -_bound(-lo), _bound(hi))
        return 0

    def solve(self, cutoff: f64, work: i64) -> i32:
        """From the last basis, for about so much work or until the cost passes `cutoff`."""
        lines = self.rows.size() + self.program.columns.size()
        per_pivot = WORK_PER_PIVOT + lines // 4 + self.nonzeros // NONZEROS_PER_WORK
        limit = max(work // per_pivot, 10)
        if not self.pivot_limit <= limit < self.pivot_limit + self.pivot_limit // 4:
            self.pivot_limit = limit
            self.highs.setOptionValue("simplex_iteration_limit", limit)
        if cutoff != self.cutoff:
            self.cutoff = cutoff
            bound = (cutoff + self.program.objective.hi) * self.cost_scale
            self.highs.setOptionValue("objective_bound", bound)
        _run(self)
        pivots = _count_pivots(self)
        self.solves += 1
        self.pivots += pivots
        self.work += (
            WORK_PER_SOLVE + WORK_PER_LINE * lines + self.nonzeros // 4 + pivots * per_pivot
        )
        self.objective = (
            self.highs.getObjectiveValue() / self.cost_scale - self.program.objective.hi
        )
        return self.statuses.get(self.highs.getModelStatus(), LpStatus.BROKEN)

    def read_solution(self) -> cython.int:
        """Into the program's `values`, and `duals`."""
        program, solution = self.program, self.highs.getSolution()
        values: list[float] = solution.col_value
        for column in range(min(len(values), program.columns.size())):
            value: f64 = values[column]
            value = value if abs(value) < INFINITY else 0  # NaN too
            program.values[program.columns[column]] = value
            program.values[program.columns[column] + 1] = -value
        return _read_factors(self, solution.row_dual, -1 / self.cost_scale)

    def read_ray(self) -> bool:
        """Into `duals`, after INFEASIBLE. Asking for one that it lacks would solve another LP."""
        if not self.highs.getDualRayExist()[1]:
            return False
        _read_factors(self, self.highs.getDualRay()[2].tolist(), -1)
        return True

    def basic_columns(self) -> vector[i32]:
        """By row of the basis; negative for a slack."""
        status, basic = self.highs.getBasicVariables()
        columns = cython.declare(vector[i32])
        for column in basic.tolist() if status == self.library.HighsStatus.kOk else ():
            columns.push_back(column)
        return columns

    def read_basis_row(self, slot: i32) -> cython.int:
        """Into `duals`: the factors that give a row of the tableau."""
        self.work += WORK_PER_PIVOT + 2 * self.rows.size()
        return _read_factors(self, self.highs.getBasisInverseRow(slot)[1].tolist(), 1)


@cython.cfunc
def _run(solver: LpSolver) -> None:
    """A process has one pool of threads. If the user's program has made it, take it as it is."""
    if solver.highs.run() == solver.library.HighsStatus.kError and solver.solves == 0:
        solver.highs.setOptionValue("threads", 0)
        solver.highs.run()


@cython.cfunc
@cython.exceptval(-1)
def _count_pivots(solver: LpSolver) -> i64:
    """After a failed run, HiGHS gives a number that it never set."""
    status, count = solver.highs.getInfoValue("simplex_iteration_count")
    pivots: i64 = count if status == solver.library.HighsStatus.kOk else 0
    return min(max(pivots, 0), solver.pivot_limit)


@cython.cfunc
def _add_columns(solver: LpSolver) -> None:
    program, count = solver.program, solver.program.columns.size()
    costs, nothing = cython.declare(vector[f64]), cython.declare(vector[f64])
    costs.resize(count)
    nothing.resize(count)
    solver.cost_scale = 16 * _scale_of(cython.address(program.objective))
    for summand in program.objective.summands:
        cost = summand.coefficient * solver.cost_scale
        costs[program.column_of[summand.var >> 1]] = -cost if summand.var & 1 else cost
    zeros, none = _floats(solver, nothing), solver.numpy.empty(0, "i")
    solver.highs.addCols(count, _floats(solver, costs), zeros, zeros, 0, none, none, zeros[:0])
    solver.upper.assign(2 * count, INFINITY + 1)
    solver.sync_bounds()
    if program.is_column(program.cost):  # its upper bound is the cutoff
        least, column = (
            program.domains.lb(plain(program.cost)),
            program.column_of[program.cost >> 1],
        )
        if program.cost & 1:
            solver.set_bounds(column, -INFINITY, -least)
        else:
            solver.set_bounds(column, least, INFINITY)


@cython.cfunc
def _scale_of(row: cython.pointer[Row]) -> f64:
    """The power of 2 that takes its largest coefficient into 1..2."""
    largest: i64 = 1
    for summand in row.summands:
        largest = max(largest, summand.coefficient)
    return 1.0 / (cython.cast(i64, 1) << 63 - leading_zeros(largest))


@cython.cfunc
def _bound(upper: i64) -> f64:
    return UNLIMITED if upper > HUGE_BOUND else upper


@cython.cfunc
@cython.exceptval(-1)
def _read_factors(solver: LpSolver, factors: list[float], scale: f64) -> cython.int:
    for slot in range(solver.rows.size()):
        factor: f64 = factors[slot] if slot < len(factors) else 0
        solver.duals[slot] = factor * scale * solver.scales[slot]
    return 0


@cython.cfunc
def _floats(solver: LpSolver, items: vector[f64]) -> "Any":
    start = cython.cast(cython.p_char, items.data())
    return solver.numpy.frombuffer(start[: items.size() * cython.sizeof(f64)], "d")


@cython.cfunc
def _integers(solver: LpSolver, items: vector[i32]) -> "Any":
    start = cython.cast(cython.p_char, items.data())
    return solver.numpy.frombuffer(start[: items.size() * cython.sizeof(i32)], "i")
