"""What the search does about bounds that creep across a wide domain, a small step at a time.

A cycle of inequalities is added up into a conflict. Any other creeping is damped, which leaves the
rest to branching. Whatever happens, a level of the trail stays within a size.
"""

import cython
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.learning.cycles import CycleFinder
from cython.cimports.fzn_hcsp.native import i32, i64, vector

from fzn_hcsp.model.settings import Settings

CHANGES_PER_BOUND = cython.declare(i64, 16)  # that a level may hold, beyond `max_level_size`


@cython.cclass
class CreepGuard:
    engine: Engine
    cycles: CycleFinder | None
    may_condense: bool  # not for a proof, which needs each step
    min_rounds: i64
    max_level_size: i64
    changes_per_bound: i64
    moved_in: vector[i64]  # by signed variable: the last pause before which its bound moved
    pauses: i64
    paused_at: i64  # the propagations before the last one
    root_work: i64  # those that went into creeping at the root
    dampings: i64
    condensations: i64

    def __init__(
        self, engine: Engine, cycles: CycleFinder | None, may_condense: bool, settings: Settings
    ) -> None:
        self.engine, self.cycles = engine, cycles
        self.may_condense, self.min_rounds = may_condense, settings.creep_rounds
        self.max_level_size = settings.max_level_size
        self.changes_per_bound = min(CHANGES_PER_BOUND, self.max_level_size)

    def finds_cycle(self) -> bool:
        """At a pause in propagation. If so, it states premises that cannot all hold."""
        if self.cycles is not None and self.cycles.find():
            return True
        # Without a cycle, n bounds settle within n rounds, as in Bellman-Ford.
        engine, moving = self.engine, _count_moving(self)
        work, self.paused_at = engine.propagations - self.paused_at, engine.propagations
        if engine.is_damped or engine.crept <= moving * max(moving, self.min_rounds):
            return False
        # At the root no step is undone, and each is far cheaper than a conflict: it gets half.
        is_root: bool = engine.domains.level() == 0
        self.root_work += work if is_root else 0
        if not is_root or 2 * self.root_work > engine.propagations:
            engine.is_damped = True
            self.dampings += 1
        return False

    def bound_trail(self, floor: i32) -> cython.void:
        """At a pause or a fixpoint."""
        d = self.engine.domains
        if d.level() == 0 or not self.may_condense or _level_size(self) <= self.max_level_size:
            return
        if _level_size(self) > self.changes_per_bound * d.upper.size():
            self.engine.condense(d.level() == floor)
            self.condensations += 1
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
