"""`table(xs, the rows one after another)`.

A table over two free variables is signed clauses; a wider one is compact.
"""

import cython
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import View, equals, opposite
from cython.cimports.fzn_hcsp.model.arguments import Assignment
from cython.cimports.fzn_hcsp.native import INFINITY, i32, i64, sort_by, vector
from cython.cimports.fzn_hcsp.posting.arguments import Posting
from cython.cimports.fzn_hcsp.propagators.extensional.table import post_compact_table
from cython.cimports.fzn_hcsp.propagators.types import TableCell


def post(c: Posting) -> None:
    post_table(c.engine, c.views(0), c.constants(1))


def holds(c: Assignment) -> bool:
    values, rows = c.values(0), c.constants(1)
    for row in range(rows.size() // values.size()):
        column: i32 = 0
        while column < values.size() and rows[row * values.size() + column] == values[column]:
            column += 1
        if column == values.size():
            return True
    return False


def post_table(engine: Engine, xs: vector[View], rows: vector[i64]) -> cython.int:
    d = engine.domains
    rows = narrow_table(engine, xs, rows)
    free = cython.declare(vector[View])
    cells = cython.declare(vector[i64])
    for index in range(rows.size()):
        if not d.is_fixed(xs[index % xs.size()]):
            cells.push_back(rows[index])
    for x in xs:
        if not d.is_fixed(x):
            free.push_back(x)
    if d.failed or free.size() < 2:
        return 0
    if free.size() > 2:
        return post_compact_table(engine, free, cells)
    _post_supports(engine, free, cells, 0)
    _post_supports(engine, free, cells, 1)
    return 0


def narrow_table(engine: Engine, xs: vector[View], rows: vector[i64]) -> vector[i64]:
    """Cuts the rows down to the domains and the domains to the rows."""
    _drop_dead_rows(engine, xs, cython.address(rows))
    for column in range(0 if engine.domains.failed else xs.size()):
        for index in range(column, rows.size(), xs.size()):
            engine.clauses.disjoin(equals(xs[column], rows[index]))
        engine.clauses.add(engine.domains)
    return rows


@cython.cfunc
def _underlying(x: View, value: i64) -> i64:
    return x.offset - value if x.var & 1 else value - x.offset


@cython.cfunc
def _drop_dead_rows(
    engine: Engine, xs: vector[View], rows: cython.pointer[vector[i64]]
) -> cython.void:
    cells, width = rows.data(), xs.size()
    twins = cython.declare(vector[i32])  # by column: the first with the same variable
    for x in xs:
        twin: i32 = 0
        while xs[twin].var >> 1 != x.var >> 1:
            twin += 1
        twins.push_back(twin)
    kept: i32 = 0
    for row in range(rows.size() // width):
        column: i32 = 0
        while column < width and engine.domains.has(xs[column], cells[row * width + column]):
            twin = twins[column]
            if _underlying(xs[twin], cells[row * width + twin]) != _underlying(
                xs[column], cells[row * width + column]
            ):
                break
            cells[kept + column] = cells[row * width + column]
            column += 1
        kept += width if column == width else 0
    rows.resize(kept)


@cython.cfunc
def _precedes(a: TableCell, b: TableCell) -> bool:
    return a.value < b.value


@cython.cfunc
def _post_supports(engine: Engine, pair: vector[View], rows: vector[i64], side: i32) -> cython.void:
    """For each value of one variable: it is not taken, or the other takes one that goes with it."""
    cells = cython.declare(vector[TableCell])
    for row in range(rows.size() // 2):
        cells.push_back(TableCell(rows[2 * row + side], row))
    sort_by(cells.begin(), cells.end(), _precedes)
    cells.push_back(TableCell(INFINITY, 0))
    for index in range(cells.size() - 1):
        engine.clauses.disjoin(equals(pair[1 - side], rows[2 * cells[index].row + 1 - side]))
        if cells[index + 1].value != cells[index].value:
            engine.clauses.disjoin(opposite(equals(pair[side], cells[index].value)))
            engine.clauses.add(engine.domains)
