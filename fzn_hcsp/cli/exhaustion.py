"""The ways in which Python says that memory ran out."""

import errno
import sys

from fzn_hcsp.allocation.guard import lacked_room
from fzn_hcsp.engine.memory import on_exhaustion, release_reserve

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from collections.abc import Callable

ROOM = 4 << 20  # bytes, for a last message


def guard_memory(farewell: "Callable[[], object]", extra_room: int = 0) -> None:
    """Has `farewell`, which ends the process, called where no exception could be raised."""

    def on_swallowed(swallowed: "sys.UnraisableHookArgs") -> None:
        if is_exhaustion(swallowed.exc_value):
            farewell()
        sys.__unraisablehook__(swallowed)

    sys.unraisablehook = on_swallowed
    on_exhaustion(farewell, ROOM + extra_room)


def is_exhaustion(error: BaseException | None) -> bool:
    """If so, the room that was set aside is free for use."""
    if isinstance(error, ImportError):
        is_so = lacked_room(error)
    else:
        is_so = isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM
    if is_so:
        release_reserve()
    return is_so
