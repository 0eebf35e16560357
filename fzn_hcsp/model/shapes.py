"""What a constraint may ask of its arguments' sizes and constants. All later code relies on it.

A shape returns None, or the cause of a refusal with `{}` for the constraint's name. Shapes are not
in the globals' modules because the proof checker needs them too, and may load none of those.
"""

import cython
from cython.cimports.fzn_hcsp.model.arguments import Arguments
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.types import FlatConstraint
from cython.cimports.fzn_hcsp.native import i32, i64

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from collections.abc import Callable

    ShapeCheck = Callable[[Arguments], str | None]

MAX_FIRST_INDEX = cython.declare(i64, 1 << 59)  # so that the last one is a value too


def fault_of_lengths(
    model: FlatModel, c: cython.pointer[FlatConstraint], arrays: i32
) -> str | None:
    for position in range(1, arrays):
        first, other = model.array(c, 0).size, model.array(c, position).size
        if first != other:
            return f"the arrays of {{}} differ in length: {first} and {other}"
    return None


def equal_lengths(arrays: int) -> "ShapeCheck":
    """The first so many arguments are arrays of one length."""

    def shape(c: Arguments) -> str | None:
        return fault_of_lengths(c.model, c.record, arrays)

    return shape


def first_indices(*positions: int) -> "ShapeCheck":
    """These arguments are the numbers from which arrays count."""

    def shape(c: Arguments) -> str | None:
        for position in positions:
            if abs(c.constant(position)) > MAX_FIRST_INDEX:
                return "the first index of {} must lie within -2^59..2^59"
        return None

    return shape


def whole_rows(c: Arguments) -> str | None:
    width = c.array(0).size
    if width == 0 or c.array(1).size % width != 0:
        return "{} needs at least one variable, and whole rows"
    return None


def automaton(c: Arguments) -> str | None:
    symbols = c.constant(2)
    if c.array(1).size != c.array(0).size + 1:
        return "{} needs one more state than it has letters"
    if symbols < 1 or c.array(3).size % symbols != 0:
        return "{} needs at least one symbol, and a whole row of transitions for each state"
    return None
