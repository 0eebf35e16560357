"""Algorithm 1's Cons and F in one: facts that cannot all hold, each at its place on the trail.

The facts about one variable are the complement of its signed literal, and the latest of them is
its node in F. Adding facts unites literals; dropping the pivot's intersects them, as in rule (1).
"""

import cython
from cython.cimports.fzn_hcsp.engine.trail import Trail
from cython.cimports.fzn_hcsp.engine.types import NEVER, NONE, Range
from cython.cimports.fzn_hcsp.learning.types import ConflictNode, InnerFact
from cython.cimports.fzn_hcsp.native import INFINITY, i8, i32, i64, sort, vector

# What a position is to the nogood.
UNLISTED = cython.declare(i8, 0)
EMPTY = cython.declare(i8, 1)  # in `positions`, but its facts were dropped
HELD = cython.declare(i8, 2)


@cython.cclass
class Nogood:
    trail: Trail
    gone_from: vector[i64]  # by signed variable: the least value that its bound fact rules out
    bound_at: vector[i32]  # and that fact's position
    first_piece: vector[i32]  # by position: its other facts
    pieces: vector[InnerFact]
    state: vector[i8]  # by position
    positions: vector[i32]
    open_nodes: vector[i32]  # by variable: its held positions at `level`
    level: i32  # the highest with a fact, as of `focus`
    level_start: i32
    open_variables: i32  # those with a fact at `level`

    def __init__(self, trail: Trail) -> None:
        self.trail = trail

    def reset(self) -> cython.void:
        """Makes room for the trail as it is now. The nogood must be empty."""
        self.gone_from.resize(self.trail.upper.size(), INFINITY)
        self.bound_at.resize(self.trail.upper.size(), NONE)
        self.open_nodes.resize(self.trail.upper.size() >> 1)
        if self.state.size() < self.trail.changes.size():
            self.state.resize(self.trail.changes.size())
            self.first_piece.resize(self.trail.changes.size(), NONE)
        self.pieces.clear()
        self.level_start = NEVER

    def add(self, nodes: cython.pointer[vector[ConflictNode]]) -> cython.void:
        """Takes the facts from `nodes`. One that a bound fact implies adds nothing."""
        for index in range(nodes.size()):
            node = nodes.data()[index]
            if node.lo >= self.gone_from[node.var]:
                continue
            if node.hi == INFINITY:
                _add_bound(self, node)
            elif -node.hi < self.gone_from[node.var ^ 1]:
                _add_piece(self, node)
        nodes.clear()

    def fact_at(self, position: i32) -> Range:
        """The smallest range that covers the facts at a held position."""
        var = self.trail.changes[position].var
        fact = Range(var, INFINITY, -INFINITY)
        if self.bound_at[var] == position:
            fact = Range(var, self.gone_from[var], INFINITY)
        index = self.first_piece[position]
        while index != NONE:
            fact.lo = min(fact.lo, self.pieces[index].lo)
            fact.hi = max(fact.hi, self.pieces[index].hi)
            index = self.pieces[index].next
        return fact

    def drop(self, position: i32) -> cython.void:
        var = self.trail.changes[position].var
        if self.bound_at[var] == position:
            self.bound_at[var], self.gone_from[var] = NONE, INFINITY
        self.first_piece[position] = NONE
        _release(self, position)

    def covers(self, node: ConflictNode, before: i32) -> bool:
        """Whether a fact implies `node` that is earlier than `before`, or at `level`."""
        for side in range(2):
            at = self.bound_at[node.var ^ side]
            if (-node.hi if side else node.lo) >= self.gone_from[node.var ^ side]:
                if at < before or at >= self.level_start:
                    return True
        index = self.first_piece[node.position]
        while index != NONE:
            if self.pieces[index].lo <= node.lo and node.hi <= self.pieces[index].hi:
                return True
            index = self.pieces[index].next
        return False

    def latest_before(self, position: i32) -> i32:
        position -= 1
        while self.state[position] != HELD:
            position -= 1
        return position

    def tidy(self) -> cython.void:
        """Leaves in `positions` just the held ones, ascending."""
        kept: i32 = 0
        for position in self.positions:
            if self.state[position] == HELD:
                self.positions[kept] = position
                kept += 1
            else:
                self.state[position] = UNLISTED
        self.positions.resize(kept)
        sort(self.positions.begin(), self.positions.end())

    def focus(self, at_least: i32) -> cython.void:
        """Turns to the highest level that has a fact, or `at_least`. No variable may be open."""
        self.level = at_least
        for position in self.positions:
            if self.state[position] == HELD:
                self.level = max(self.level, self.trail.changes[position].level)
        self.level_start = self.trail.level_starts[self.level - 1] if self.level else NEVER
        for position in self.positions:
            if self.state[position] == HELD:
                _count(self, position, 1)

    def write(self, clause: cython.pointer[vector[Range]]) -> cython.void:
        """Moves the facts to `clause`, and leaves the nogood empty."""
        for position in self.positions:
            if self.state[position] == HELD:
                var = self.trail.changes[position].var
                if self.bound_at[var] == position:
                    clause.push_back(Range(var, self.gone_from[var], INFINITY))
                index = self.first_piece[position]
                while index != NONE:
                    clause.push_back(Range(var, self.pieces[index].lo, self.pieces[index].hi))
                    index = self.pieces[index].next
                self.drop(position)
            self.state[position] = UNLISTED
        self.positions.clear()


@cython.cfunc
@cython.inline
def _add_bound(nogood: Nogood, node: ConflictNode) -> cython.void:
    weaker = nogood.bound_at[node.var]
    nogood.gone_from[node.var], nogood.bound_at[node.var] = node.lo, node.position
    _hold(nogood, node.position)
    if weaker != NONE and weaker != node.position and nogood.first_piece[weaker] == NONE:
        _release(nogood, weaker)


@cython.cfunc
def _add_piece(nogood: Nogood, node: ConflictNode) -> cython.void:
    """Joins the newest piece if they touch. Other overlaps wait until the clause is stored."""
    newest = nogood.first_piece[node.position]
    if newest != NONE:
        piece = cython.address(nogood.pieces[newest])
        if node.lo <= piece.hi + 1 and piece.lo <= node.hi + 1:
            piece.lo, piece.hi = min(piece.lo, node.lo), max(piece.hi, node.hi)
            return
    nogood.first_piece[node.position] = nogood.pieces.size()
    nogood.pieces.push_back(InnerFact(node.lo, node.hi, newest))
    _hold(nogood, node.position)


@cython.cfunc
@cython.inline
def _hold(nogood: Nogood, position: i32) -> cython.void:
    if nogood.state[position] != HELD:
        if nogood.state[position] == UNLISTED:
            nogood.positions.push_back(position)
        nogood.state[position] = HELD
        _count(nogood, position, 1)


@cython.cfunc
@cython.inline
def _release(nogood: Nogood, position: i32) -> cython.void:
    nogood.state[position] = EMPTY
    _count(nogood, position, -1)


@cython.cfunc
@cython.inline
def _count(nogood: Nogood, position: i32, step: i32) -> cython.void:
    if position >= nogood.level_start:
        number = nogood.trail.changes[position].var >> 1
        nogood.open_variables -= nogood.open_nodes[number] > 0
        nogood.open_nodes[number] += step
        nogood.open_variables += nogood.open_nodes[number] > 0
