"""What the search does about bounds that creep across a wide domain, a small step at a time.

A cycle of inequalities is added up into a conflict. Any other creeping is damped, which leaves the
rest to branching. Whatever happens, a level of the trail stays within a size.
"""

import cython
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.learning.cycles import CycleFinder
from cython.cimports.fzn_hcsp.native import i32, i64, vector

MIN_ROUNDS = cython.declare(i64, 256)  # that the moving bounds may make before they are damped
CHANGES_PER_BOUND = cython.declare(i64, 16)  # that a level may hold, beyond `max_level_size`


@cython.cclass
class CreepGuard:
    engine: Engine
    cycles: CycleFinder | None
    may_condense: bool  # not for a proof, which needs each step
    max_level_size: i64
    moved_in: vector[i64]  # by signed variable: the last pause before which its bound moved
    pauses: i64

    def __init__(
        self, engine: Engine, cycles: CycleFinder | None, may_condense: bool, max_level_size: i64
    ) -> None:
        self.engine, self.cycles = engine, cycles
        self.may_condense, self.max_level_size = may_condense, max_level_size

    def finds_cycle(self) -> bool:
        """At a pause in propagation. If so, it states premises that cannot all hold."""
        if self.cycles is not None and self.cycles.find():
            return True
        # Without a cycle, n bounds settle within n rounds, as in Bellman-Ford.
        moving = _count_moving(self)
        self.engine.is_damped |= self.engine.crept > moving * max(moving, MIN_ROUNDS)
        return False

    def bound_trail(self, floor: i32) -> cython.void:
        """At a pause or a fixpoint."""
        d = self.engine.domains
        if d.level() == 0 or not self.may_condense or _level_size(self) <= self.max_level_size:
            return
        if _level_size(self) > CHANGES_PER_BOUND * d.upper.size():
            self.engine.condense(d.level() == floor)
            self.max_level_size = max(self.max_level_size, 2 * _level_size(self))  # holes stay


@cython.cfunc
@cython.inline
def _level_size(guard: CreepGuard) -> i64:
    return guard.engine.domains.changes.size() - guard.engine.domains.level_starts.back()


@cython.cfunc
def _count_moving(guard: CreepGuard) -> i64:
    """The bounds that moved since the last pause."""
    d = guard.engine.domains
    guard.pauses += 1
    guard.moved_in.resize(d.upper.size())
    count: i64 = 0
    for position in range(max(d.changes.size() - guard.engine.patience, 0), d.changes.size()):
        count += guard.moved_in[d.changes[position].var] != guard.pauses
        guard.moved_in[d.changes[position].var] = guard.pauses
    return count
