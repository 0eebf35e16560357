"""The checker's test of each global constraint: whether it may hold in a box.

A test answers False only if the constraint cannot hold, and is exact once all its variables are
fixed. It may narrow the box by values that are in no solution.
"""

import cython
from cython.cimports.fzn_hcsp.model.arguments import Arguments, arguments_of
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.registry import is_global
from cython.cimports.fzn_hcsp.model.types import FlatConstraint, Operand, Span, payload
from cython.cimports.fzn_hcsp.native import INFINITY, i32, i64
from cython.cimports.fzn_hcsp.proof.box import Box
from cython.cimports.fzn_hcsp.proof.permutations import may_differ, may_invert, may_tour
from cython.cimports.fzn_hcsp.proof.scheduling import may_share, may_take_turns

from fzn_hcsp.model.errors import InputError
from fzn_hcsp.model.registry import relation_of, row_of

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from collections.abc import Callable

    Check = Callable[[Box, Arguments], bool]

CHECKS: dict[int, "Check"] = {}  # by relation


def refuse_unchecked(model: FlatModel) -> None:
    """Raises InputError at the first constraint that has no test."""
    for c in model.constraints:
        if is_global(c.relation) and c.relation not in CHECKS:
            name = row_of(c.relation).flatzinc_name
            raise InputError(c.line, f"proofs do not cover {name}: the checker has no test for it")


def global_may_hold(box: Box, c: cython.pointer[FlatConstraint]) -> bool:
    """One with no test refutes nothing."""
    check = CHECKS.get(c.relation)
    return check is None or check(box, arguments_of(box.model, c))


def checks(name: str) -> "Callable[[Check], Check]":
    """Marks the test of the registry's row of this name."""
    return lambda check: CHECKS.setdefault(relation_of(name), check)


@checks("all_different")
def _all_different(box: Box, c: Arguments) -> bool:
    return may_differ(box, c.array(0), Span(0, 0))


@checks("all_different_except")
def _all_different_except(box: Box, c: Arguments) -> bool:
    return may_differ(box, c.array(0), c.array(1))


@checks("cumulative")
def _cumulative(box: Box, c: Arguments) -> bool:
    return may_share(box, c.record)


@checks("disjunctive")
def _disjunctive(box: Box, c: Arguments) -> bool:
    return may_take_turns(box, c.record)


@checks("circuit")
def _circuit(box: Box, c: Arguments) -> bool:
    return may_tour(box, c.array(0), c.constant(1), False)


@checks("subcircuit")
def _subcircuit(box: Box, c: Arguments) -> bool:
    return may_tour(box, c.array(0), c.constant(1), True)


@checks("inverse")
def _inverse(box: Box, c: Arguments) -> bool:
    return may_invert(box, c.array(0), c.array(1), c.constant(2), c.constant(3))


@checks("lex_less_equal")
def _lex_less_equal(box: Box, c: Arguments) -> bool:
    return _may_be_ordered(box, c.array(0), c.array(1), False)


@checks("lex_less")
def _lex_less(box: Box, c: Arguments) -> bool:
    return _may_be_ordered(box, c.array(0), c.array(1), True)


@checks("table")
def _table(box: Box, c: Arguments) -> bool:
    model, xs, rows = box.model, c.array(0), c.array(1)
    telling: i32 = 0  # the column that ruled out the last row is tried first
    for row in range(rows.size // xs.size):
        column = telling
        while box.has(model.item(xs, column), payload(model.item(rows, row * xs.size + column))):
            column = column + 1 if column + 1 < xs.size else 0
            if column == telling:
                return True
        telling = column
    return False


@checks("regular")
def _regular(box: Box, c: Arguments) -> bool:
    model, word, states = box.model, c.array(0), c.array(1)
    symbols, transitions = c.constant(2), c.array(3)
    for index in range(states.size):
        if not box.confine(model.item(states, index), 1, transitions.size // symbols):
            return False
    for index in range(word.size):
        before, after = model.item(states, index), model.item(states, index + 1)
        if not _may_move(box, before, model.item(word, index), after, symbols, transitions):
            return False
    return True


@cython.cfunc
def _may_move(
    box: Box, before: Operand, letter: Operand, after: Operand, symbols: i64, transitions: Span
) -> bool:
    state = box.lb(before)
    while state != INFINITY:
        symbol = box.next_value(letter, 1)
        while symbol <= symbols:
            target = box.model.item(transitions, (state - 1) * symbols + symbol - 1)
            if box.has(after, payload(target)):
                return True
            symbol = box.next_value(letter, symbol + 1)
        state = box.next_value(before, state + 1)
    return False


@checks("value_precede")
def _value_precede(box: Box, c: Arguments) -> bool:
    earlier, later, xs = c.constant(0), c.constant(1), c.array(2)
    for index in range(xs.size):
        x = box.model.item(xs, index)
        if not box.exclude(x, later):
            return False
        if box.has(x, earlier):
            break
    return True


@cython.cfunc
def _may_be_ordered(box: Box, xs: Span, ys: Span, is_strict: bool) -> bool:
    for index in range(min(xs.size, ys.size)):
        x, y = box.model.item(xs, index), box.model.item(ys, index)
        if x == y:
            continue
        if box.lb(x) < box.ub(y):
            return True
        tie = box.lb(x)
        if not box.confine(x, tie, tie) or not box.confine(y, tie, tie):
            return False
    return xs.size + is_strict <= ys.size
