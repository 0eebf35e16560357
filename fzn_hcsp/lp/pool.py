"""Which rows are in the LP solver. One enters when it is violated, and leaves when long idle."""

import cython
from cython.cimports.fzn_hcsp.engine.types import NONE
from cython.cimports.fzn_hcsp.lp.highs import LpSolver
from cython.cimports.fzn_hcsp.lp.program import LinearProgram
from cython.cimports.fzn_hcsp.lp.types import (
    MIN_EFFICACY,
    TOLERANCE,
    Row,
    RowKind,
    Scored,
    scores_higher,
)
from cython.cimports.fzn_hcsp.native import f64, i32, i64, sort_by, vector

LAZY_AGE_FACTOR = cython.declare(i32, 3)  # the model's own rows stay longer than cuts
MAX_NEW_ROWS = cython.declare(i32, 1000)
MAX_COSINE = cython.declare(f64, 0.9)  # between two cuts that enter together
MAX_POOL_AGE = cython.declare(i32, 50)  # looks at a cut that found it satisfied
MIN_REMOVED_SHARE = cython.declare(i32, 10)  # one row in so many must be idle before any leaves


@cython.cclass
class RowPool:
    program: LinearProgram
    solver: LpSolver
    violated: vector[Scored]  # scratch
    direction: vector[f64]  # scratch, by signed variable: one row, of length 1
    forgotten: i64  # cuts whose places are yet to be given back
    cuts: i64  # that entered
    work: i64

    def __init__(self, solver: LpSolver) -> None:
        self.program, self.solver = solver.program, solver
        self.direction.resize(self.program.values.size())
        core = cython.declare(vector[i32])
        for index in range(self.program.rows.size()):
            if self.program.rows[index].kind in (RowKind.CORE, RowKind.DEFINITION):
                core.push_back(index)
        solver.add_rows(core)

    def activate(self, max_cuts: i32) -> bool:
        """Adds the most violated rows, but no cut that is much like a better one."""
        _find_violated(self)
        rows, cuts = cython.declare(vector[i32]), cython.declare(vector[i32])
        for found in self.violated:
            if self.program.rows[found.index].kind != RowKind.CUT:
                if rows.size() < MAX_NEW_ROWS:
                    rows.push_back(found.index)
            elif cuts.size() < max_cuts and _is_novel(self, found.index, cython.address(cuts)):
                cuts.push_back(found.index)
                rows.push_back(found.index)
        self.cuts += cuts.size()
        if not rows.empty():
            self.solver.add_rows(rows)
        return not rows.empty()

    def keep_binding_cuts(self) -> cython.void:
        for slot in range(self.solver.rows.size()):
            if self.solver.duals[slot] != 0:
                self.program.rows[self.solver.rows[slot]].is_lasting = True

    def age(self, max_age: i32) -> cython.int:
        """After a solve. Only rows with slack leave, so that the basis stays one."""
        program, solver = self.program, self.solver
        idle = cython.declare(vector[i32])
        for slot in range(solver.rows.size()):
            row = cython.address(program.rows[solver.rows[slot]])
            if row.kind in (RowKind.LAZY, RowKind.CUT):
                row.age = row.age + 1 if solver.duals[slot] == 0 else 0
                if row.age > max_age * (LAZY_AGE_FACTOR if row.kind == RowKind.LAZY else 1):
                    idle.push_back(slot)
        if idle.size() * MIN_REMOVED_SHARE <= solver.rows.size():
            return 0
        kept: i32 = 0
        for slot in idle:
            row = cython.address(program.rows[solver.rows[slot]])
            row.age = 0
            if program.efficacy(row) < -TOLERANCE:
                idle[kept] = slot
                kept += 1
        idle.resize(kept)
        return solver.remove_rows(idle) if kept else 0


@cython.cfunc
def _find_violated(pool: RowPool) -> cython.void:
    program = pool.program
    if 2 * pool.forgotten > program.rows.size():
        _compact(pool)
    pool.violated.clear()
    for index in range(program.rows.size()):
        row = cython.address(program.rows[index])
        if row.slot != NONE or row.summands.empty():
            continue
        pool.work += 1 + row.summands.size() // 32
        efficacy = program.efficacy(row)
        if efficacy > (MIN_EFFICACY if row.kind == RowKind.CUT else TOLERANCE):
            pool.violated.push_back(Scored(efficacy, index))
        row.age += 1
        is_stale: bool = row.age > MAX_POOL_AGE and efficacy <= MIN_EFFICACY
        if row.kind == RowKind.CUT and is_stale and not row.is_lasting:
            row.summands.clear()
            pool.forgotten += 1
    sort_by(pool.violated.begin(), pool.violated.end(), scores_higher)


@cython.cfunc
def _compact(pool: RowPool) -> cython.void:
    program = pool.program
    kept: i32 = 0
    for index in range(program.rows.size()):
        if not program.rows[index].summands.empty():
            program.rows[kept] = program.rows[index]
            if program.rows[kept].slot != NONE:
                pool.solver.rows[program.rows[kept].slot] = kept
            kept += 1
    program.rows.resize(kept)
    pool.forgotten = 0


@cython.cfunc
def _is_novel(pool: RowPool, index: i32, chosen: cython.pointer[vector[i32]]) -> bool:
    row = cython.address(pool.program.rows[index])
    _point_along(pool, row, 1 / row.norm)
    largest: f64 = 0
    for place in range(chosen.size()):
        other = cython.address(pool.program.rows[chosen.data()[place]])
        product: f64 = 0
        for summand in other.summands:
            product += summand.coefficient * pool.direction[summand.var]
        pool.work += other.summands.size() // 32
        largest = max(largest, product / other.norm)
        if largest > MAX_COSINE:
            break
    _point_along(pool, row, 0)
    return largest <= MAX_COSINE


@cython.cfunc
def _point_along(pool: RowPool, row: cython.pointer[Row], scale: f64) -> cython.void:
    for summand in row.summands:
        pool.direction[summand.var] = scale * summand.coefficient
        pool.direction[summand.var ^ 1] = -scale * summand.coefficient
