"""Makes the LP smaller: a variable that only names a sum gives way to it, and what is not connected
to the objective goes. Then the columns are numbered.
"""

import cython
from cython.cimports.fzn_hcsp.engine.types import NONE, Summand, Var, plain
from cython.cimports.fzn_hcsp.lp.exact_sum import ExactSum
from cython.cimports.fzn_hcsp.lp.program import LinearProgram, set_norm
from cython.cimports.fzn_hcsp.lp.projection import project_out_implied_bits
from cython.cimports.fzn_hcsp.lp.types import Row, RowKind
from cython.cimports.fzn_hcsp.native import INFINITY, MAX_VALUE, i32, i64, i128, vector

MAX_SWEEPS = cython.declare(i32, 6)
MAX_WEIGHT = cython.declare(i64, 1 << 40)  # of a variable in the objective, to be substituted


def reduce(program: LinearProgram) -> cython.int:
    objective = ExactSum(program.domains)
    objective.add(1, program.cost)
    uses = _count_uses(program)
    for _ in range(MAX_SWEEPS):
        for index in range(program.rows.size()):
            _substitute(
                program, cython.address(program.rows[index]), objective, cython.address(uses)
            )
    is_small: bool = -MAX_VALUE <= objective.constant and objective.constant <= MAX_VALUE
    if is_small and objective.write(cython.address(program.objective.summands)):
        program.objective.hi = -cython.cast(i64, objective.constant)
    else:
        program.objective.summands.clear()
        program.cost = 0
    program.objective.lo = -INFINITY
    set_norm(cython.address(program.objective))
    project_out_implied_bits(program)
    _note_defined(program)
    _number_columns(program)
    return 0


@cython.cfunc
def _count_uses(program: LinearProgram) -> vector[i32]:
    """By variable. A task's start is never substituted, since cuts need it."""
    uses = cython.declare(vector[i32])
    uses.resize(program.domains.upper.size() >> 1)
    for index in range(program.rows.size()):
        for summand in program.rows[index].summands:
            uses[summand.var >> 1] += 1
    for index in range(program.resources.size()):
        for use in program.resources[index].uses:
            uses[use.start.var >> 1] += 2
    return uses


@cython.cfunc
def _substitute(
    program: LinearProgram,
    row: cython.pointer[Row],
    objective: ExactSum,
    uses: cython.pointer[vector[i32]],
) -> cython.void:
    """An integer of an equation that no other row has becomes the row's slack."""
    d, place = program.domains, _singleton(program, row, uses)
    if place == NONE:
        return
    var = row.summands[place].var
    weight: i128 = 0
    if var >> 1 < objective.coefficients.size():
        weight = objective.coefficients[var >> 1] * (1 - 2 * (var & 1))
    if weight > MAX_WEIGHT or weight < -MAX_WEIGHT:
        return
    if weight != 0:
        objective.add_row(-cython.cast(i64, weight), row)
    row.summands[place] = row.summands.back()
    row.summands.pop_back()
    uses.data()[var >> 1] = 0
    is_implied: bool = var >> 1 == program.cost >> 1 or (
        row.kind == RowKind.DEFINITION and place == 0
    )
    row.lo, row.hi = row.lo - d.upper[var], row.hi - d.lb(plain(var))
    set_norm(row)
    if is_implied or _is_idle(program, row):
        for summand in row.summands:
            uses.data()[summand.var >> 1] -= 1
        row.summands.clear()


@cython.cfunc
def _singleton(
    program: LinearProgram, row: cython.pointer[Row], uses: cython.pointer[vector[i32]]
) -> i32:
    """The place of the cost or of the widest variable, if it is such a one; or NONE."""
    if row.lo != row.hi or row.summands.size() < 2:
        return NONE
    found = _widest(program, row)
    for place in range(row.summands.size()):
        found = place if row.summands[place].var >> 1 == program.cost >> 1 else found
    if found == NONE or row.summands[found].coefficient != 1:
        return NONE
    return found if uses.data()[row.summands[found].var >> 1] == 1 else NONE


@cython.cfunc
def _widest(program: LinearProgram, row: cython.pointer[Row]) -> i32:
    """The place of what an equation seems to define, rather than of one of its terms; or NONE."""
    if row.kind == RowKind.DEFINITION and not row.summands.empty():
        return 0
    found: i32 = NONE
    widest: i64 = 1
    for place in range(row.summands.size()):
        width = program.domains.width(row.summands[place].var)
        if width >= widest:
            found, widest = place if width > widest else NONE, width
    return found


@cython.cfunc
def _note_defined(program: LinearProgram) -> cython.void:
    program.note_derived(program.cost)
    for index in range(program.rows.size()):
        row = cython.address(program.rows[index])
        place = _widest(program, row)
        if place != NONE and row.lo == row.hi and row.summands[place].coefficient == 1:
            program.note_derived(row.summands[place].var)


@cython.cfunc
def _is_idle(program: LinearProgram, row: cython.pointer[Row]) -> bool:
    """Opens each end that the bounds imply, and says if both are."""
    d = program.domains
    least: i128 = 0
    most: i128 = 0
    for summand in row.summands:
        least += cython.cast(i128, summand.coefficient) * d.lb(plain(summand.var))
        most += cython.cast(i128, summand.coefficient) * d.upper[summand.var]
    row.lo = -INFINITY if least >= row.lo else row.lo
    row.hi = INFINITY if most <= row.hi else row.hi
    return row.lo == -INFINITY and row.hi == INFINITY


@cython.cfunc
def _root_of(parents: cython.pointer[vector[i32]], var: Var) -> i32:
    links, number = parents.data(), var >> 1
    while links[number] != number:
        links[number] = links[links[number]]
        number = links[number]
    return number


@cython.cfunc
def _join(parents: cython.pointer[vector[i32]], a: Var, b: Var) -> cython.void:
    root = _root_of(parents, a)
    parents.data()[root] = _root_of(parents, b)


@cython.cfunc
def _number_columns(program: LinearProgram) -> cython.void:
    """With no objective, every row stays."""
    count = program.domains.upper.size() >> 1
    parents = cython.declare(vector[i32])
    for number in range(count):
        parents.push_back(number if program.cost > 1 else 0)
    sets = cython.address(parents)
    for summand in program.objective.summands:
        _join(sets, summand.var, 0)
    for index in range(program.rows.size()):
        for summand in program.rows[index].summands:
            _join(sets, summand.var, program.rows[index].summands[0].var)
    program.column_of.assign(count, NONE)
    program.values.resize(2 * count)
    _add_columns(program, cython.address(program.objective.summands))
    kept: i32 = 0
    for index in range(program.rows.size()):
        summands = cython.address(program.rows[index].summands)
        if not summands.empty() and _root_of(sets, summands.back().var) == _root_of(sets, 0):
            _add_columns(program, summands)
            program.rows[kept] = program.rows[index]
            kept += 1
    program.rows.resize(kept)


@cython.cfunc
def _add_columns(program: LinearProgram, summands: cython.pointer[vector[Summand]]) -> cython.void:
    for index in range(summands.size()):
        var = summands.data()[index].var
        if not program.is_column(var):
            program.column_of[var >> 1] = program.columns.size()
            program.columns.push_back(var & ~1)
