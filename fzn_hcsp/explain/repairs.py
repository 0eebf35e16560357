"""What to drop or change so that a problem has a solution. Each repair is verified by solving."""

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING

from fzn_hcsp.allocation.guard import guarded_solver
from fzn_hcsp.explain.conflicts import ConflictSearch, Groups
from fzn_hcsp.explain.hitting_sets import smallest_hitting_set
from fzn_hcsp.explain.mus import shrink
from fzn_hcsp.flat_solver import FlatSolver
from fzn_hcsp.model.settings import Settings

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel

STRIDE = 8  # the factor by which the search for a value reaches further
REACH = 8  # it ends at this many times the size of the value, or of the scale


def corrections(search: ConflictSearch) -> Iterator[Groups]:
    """Ever smaller sets of untrusted constraints without which there is a solution. The last is a
    smallest one, by implicit hitting sets. There is none if the trusted ones conflict."""
    best = frozenset().union(*search.independent()) & search.suspects
    if any(conflict <= search.trusted for conflict in search.found):
        return

    def repair(some: list[int]) -> list[int] | None:
        return some if search.is_repair(frozenset(some)) else None

    yield (best := frozenset(shrink(sorted(best), repair)))
    while len(best) > 1:
        conflicts = [conflict & search.suspects for conflict in search.found]
        dropped = smallest_hitting_set(search.oracle, conflicts)
        if len(dropped) == len(best):
            return
        if search.without(dropped) is None:
            yield dropped
            return


def culprits(search: ConflictSearch, is_by_origin: bool = False) -> Iterator[Groups]:
    """Each untrusted constraint, or each origin's together, that is a correction by itself."""
    conflict = search.without(frozenset()) or frozenset()
    singles = [frozenset([group]) for group in sorted(search.suspects)]
    for block in search.by_origin(search.suspects) if is_by_origin else singles:
        if block & conflict and search.is_repair(block):
            yield block


def nearest_value(
    value: int,
    direction: int,
    model_with: "Callable[[int], FlatModel | None]",
    poll: Callable[[], None],
    scale: int = 100,
    found: Callable[[int], None] = lambda value: None,
    guesses: Iterable[int] = (),
) -> int | None:
    """The first value above (1) or below (-1) for which the model has a solution, or None.

    `model_with` gives None for a value that makes no sense. If a further value can lose solutions,
    the answer still has one and its neighbour has none, but it may not be the first.
    `found` is told of each value with a solution on the way. `guesses` are likely answers.
    """

    def works(distance: int) -> bool:
        poll()
        model = model_with(value + direction * distance)
        if model is None or not has_solution(model, poll):
            return False
        found(value + direction * distance)
        return True

    end = REACH * max(abs(value), scale)
    likely = {distance for guess in guesses if (distance := direction * (guess - value)) > 0}
    strides = {min(STRIDE**n, end) for n in range(end.bit_length())}
    short = 0
    for far in sorted({1, *likely, *(n for n in strides if n > max(likely, default=0))}):
        if works(far):
            break
        short = far
    else:
        return None
    middle = far - 1 if far in likely else (short + far) // 2
    while far - short > 1:
        short, far = (short, middle) if works(middle) else (middle, far)
        middle = (short + far) // 2
    return value + direction * far


def has_solution(model: "FlatModel", poll: Callable[[], None]) -> bool:
    """The model becomes the solver's, and loses its objective."""
    model.direction = 0
    solver = guarded_solver(FlatSolver, model, Settings(free_search=True))
    solver.set_poll(poll)
    return solver.next_solution() is not None
