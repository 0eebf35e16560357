"""How a command ends when a vector cannot grow. The library goes on: see `allocation`."""

import cython
from cython.cimports.fzn_hcsp.native import i8, set_new_handler, vector

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from collections.abc import Callable

_reserve = cython.declare(vector[i8])  # never touched, so it takes addresses but no pages
_farewells: "list[Callable[[], object]]" = []


def on_exhaustion(farewell: "Callable[[], object]", room: int) -> None:
    """`farewell` must end the process. It runs within the failed allocation, with `room` bytes."""
    _farewells[:] = [farewell]
    set_new_handler(give_up)
    _reserve.reserve(room)


def release_reserve() -> None:
    nothing = cython.declare(vector[i8])
    _reserve.swap(nothing)


@cython.cfunc
def give_up() -> cython.void:
    set_new_handler(cython.NULL)  # a second failure aborts
    release_reserve()
    _farewells[0]()
