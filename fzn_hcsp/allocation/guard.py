"""The way into compiled code for a caller that must outlive a failed allocation.

std::bad_alloc unwinds compiled frames, but must never unwind the interpreter's. So a guard calls
compiled code directly, and interpreted code that is called from there needs guards of its own.
A command's `engine.memory.on_exhaustion` comes first: under it, nothing is thrown.
"""

import gc

import cython
from cython.cimports.fzn_hcsp.allocation.unwinding import call_catching, prepare_guards, swap_fields

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, TypeVar

    Result = TypeVar("Result")

ROOM = 1 << 20  # bytes, for giving the rest back
OUT_OF_MEMORY = "the solver ran out of memory"
_IMMUTABLE_TYPE = 1 << 8  # a flag that compiled classes have, and interpreted ones lack
_LOADER_MESSAGES = ("failed to map segment", "cannot map zero-fill", "annot allocate memory")
_FAILED = object()
_reserve: list[bytes] = []

prepare_guards()


def guarded(
    function: "Callable[..., Result]", *arguments: object, anchor: object = None
) -> "Result":
    """Calls a compiled function. After a MemoryError, what it was changing must not be used.

    Unwinding loses references, so the call's objects would never be freed. Those that hold
    `anchor` are emptied instead, with all that they lead to: no other work may share them.
    """
    if not _reserve:
        _reserve.append(bytes(ROOM))
    try:
        result = call_catching(function, arguments, _FAILED)
    except ImportError as error:  # some compiled modules are loaded at their first use
        if lacked_room(error):
            raise MemoryError(OUT_OF_MEMORY) from error
        raise
    if result is not _FAILED:
        return result
    _reserve.clear()
    if anchor is not None:
        for holder in gc.get_referrers(anchor):
            if _is_compiled(holder):
                _empty(holder)
    raise MemoryError(OUT_OF_MEMORY)


def lacked_room(error: ImportError) -> bool:
    return any(message in str(error) for message in _LOADER_MESSAGES)


def guarded_solver(kind: "Callable[..., Result]", model: object, *arguments: object) -> "Result":
    """Stands for `kind(model, *arguments)`, with each method guarded. The model becomes its own."""
    solver: Any = _GuardedSolver(guarded(kind, model, *arguments, anchor=model), model)
    stand_in: Result = solver
    return stand_in


@cython.final
@cython.cclass
class _GuardedSolver:
    """After one MemoryError the solver is gone, and each use raises another."""

    _solver: object
    _model: object

    def __init__(self, solver: object, model: object) -> None:
        self._solver, self._model = solver, model

    def __getattribute__(self, name: str) -> object:
        value = getattr(self._live(), name)
        return (lambda *arguments: self._call(name, arguments)) if callable(value) else value

    @cython.cfunc
    def _live(self) -> object:
        if self._solver is None:
            raise MemoryError(OUT_OF_MEMORY)
        return self._solver

    @cython.cfunc
    def _call(self, name: str, arguments: tuple[object, ...]) -> object:
        try:
            return guarded(getattr(self._live(), name), *arguments, anchor=self._model)
        except MemoryError:
            self._solver = self._model = None
            raise


@cython.cfunc
def _is_compiled(item: object) -> object:
    kind = type(item)
    return kind.__flags__ & _IMMUTABLE_TYPE and kind.__module__.startswith("fzn_hcsp.")


@cython.cfunc
def _empty(item: object) -> object:
    """Leaves it as if just allocated. That cuts its links too, so none is followed twice."""
    parts, kind = gc.get_referents(item), type(item)
    swap_fields(item, kind.__new__(kind))
    for part in parts:
        for member in part if type(part) is list else [part]:
            if _is_compiled(member) and type(member).__name__ != "Solution":  # results hold those
                _empty(member)
    return None
