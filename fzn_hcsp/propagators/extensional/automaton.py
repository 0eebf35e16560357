"""One layer of an unrolled automaton, at domain consistency. All layers share the moves.

States and symbols count from 1. Neighbouring states go in one change, since a single letter can
rule out most of a layer.
"""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import NEVER, Range, View, seen_by
from cython.cimports.fzn_hcsp.native import INFINITY, i32, i64, sort, trailing_zeros, u64, vector
from cython.cimports.fzn_hcsp.propagators.extensional.types import Move

# A reason's data: what lost values. The states' are also the sides of a move.
BEFORE = cython.declare(i32, 0)
AFTER = cython.declare(i32, 1)
LETTER = cython.declare(i32, 2)


@cython.cclass
class MoveGraph:
    """An automaton of at most 64 symbols."""

    moves: vector[vector[Move]]  # by twice a state plus its side: one for each state across
    marks: vector[i64]  # scratch, indexed likewise: the last round to mark the state
    round: i64
    blamed: vector[i32]  # scratch: the marked indices

    def arrange(self, symbols: i32, transitions: vector[i64]) -> cython.void:
        """A target that is no state rejects."""
        states = transitions.size() // symbols
        self.moves.resize(2 * states + 2)
        self.marks.resize(2 * states + 2)
        for index in range(transitions.size()):
            source, target = index // symbols + 1, transitions[index]
            if 1 <= target <= states:
                _join(cython.address(self.moves[2 * source + BEFORE]), target, index % symbols)
                _join(cython.address(self.moves[2 * target + AFTER]), source, index % symbols)


@cython.cfunc
def _join(moves: cython.pointer[vector[Move]], across: i32, symbol: i32) -> cython.void:
    """Moves come source by source, so one to be joined is among the last 64."""
    for index in range(max(moves.size() - 64, 0), moves.size()):
        if moves.data()[index].across == across:
            moves.data()[index].symbols |= _bit(symbol + 1)
            return
    moves.push_back(Move(_bit(symbol + 1), across))


@cython.cfunc
@cython.inline
def _bit(symbol: i64) -> u64:
    return cython.cast(u64, 1) << (symbol - 1)


def post_layer(
    engine: Engine, automaton: MoveGraph, before: View, letter: View, after: View
) -> cython.int:
    """The three are in range already, and no two are views of one variable, unless constants."""
    layer: Layer = Layer.__new__(Layer)
    layer.automaton, layer.letter, layer.priority = automaton, letter, 1
    layer.before, layer.after = before, after
    engine.watch_domain(layer, before.var, 0)
    engine.watch_domain(layer, letter.var, 0)
    engine.watch_domain(layer, after.var, 0)
    return engine.add(layer)


@cython.final
@cython.cclass
class Layer(Propagator):
    automaton: MoveGraph
    before: View
    letter: View
    after: View
    settled_in: i64  # the epoch of its last run
    settled_size: i64  # and the values that this left

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        if self.settled_in == d.epoch and self.settled_size == self._size(d):
            return  # it has heard only of its own changes
        letters: u64 = self._letters(d, NEVER)
        unused: u64 = letters & ~self._follow_moves(d, letters)
        if not d.failed:
            self._keep_marked(d, self.before, BEFORE)
            self._keep_marked(d, self.after, AFTER)
        while unused:
            d.remove(self.letter, trailing_zeros(unused) + 1, self.reason(LETTER))
            unused &= unused - 1
        self.settled_in, self.settled_size = d.epoch, self._size(d)

    @cython.cfunc
    @cython.inline
    def _size(self, d: Domains) -> i64:
        return d.size(self.before) + d.size(self.letter) + d.size(self.after)

    @cython.cfunc
    @cython.inline
    def _letters(self, d: Domains, at: i32) -> u64:
        letters: u64 = 0
        symbol = d.next_value_at(self.letter, 1, at)
        while symbol != INFINITY:
            letters |= _bit(symbol)
            symbol = d.next_value_at(self.letter, symbol + 1, at)
        return letters

    @cython.cfunc
    def _follow_moves(self, d: Domains, letters: u64) -> u64:
        """Marks both ends of each move that is left, and returns the letters of those moves."""
        self.automaton.round += 1
        marks, mark = self.automaton.marks.data(), self.automaton.round
        used: u64 = 0
        state = d.lb(self.before)
        while state != INFINITY:
            d.visits += 4
            for move in self.automaton.moves[2 * state + BEFORE]:
                if move.symbols & letters and d.has(self.after, move.across):
                    used |= move.symbols
                    marks[2 * state + BEFORE] = marks[2 * move.across + AFTER] = mark
            state = d.next_value(self.before, state + 1)
        return used

    @cython.cfunc
    def _keep_marked(self, d: Domains, x: View, side: i32) -> cython.void:
        marks, mark = self.automaton.marks.data(), self.automaton.round
        state = d.lb(x)
        while state != INFINITY:
            first = last = state
            while state != INFINITY and marks[2 * state + side] != mark:
                last, state = state, d.next_value(x, state + 1)
            if state == first:
                state = d.next_value(x, state + 1)
            else:
                d.exclude(x, first, last, self.reason(side))

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        self.automaton.round += 1
        if data == LETTER:
            self._explain_letters(d, seen_by(self.letter, fact), at)
        else:
            self._explain_states(d, fact, data, at)
        blamed = cython.address(self.automaton.blamed)
        sort(blamed.begin(), blamed.end())
        for side in range(2):
            for index in self.automaton.blamed:
                if index & 1 == side:
                    d.because_lacks(self.after if side else self.before, index >> 1)
        blamed.clear()

    @cython.cfunc
    @cython.inline
    def _is_blamed(self, state: i64, side: i32) -> bool:
        return self.automaton.marks[2 * state + side] == self.automaton.round

    @cython.cfunc
    @cython.inline
    def _blame(self, state: i64, side: i32) -> cython.void:
        if not self._is_blamed(state, side):
            self.automaton.marks[2 * state + side] = self.automaton.round
            self.automaton.blamed.push_back(2 * state + side)

    @cython.cfunc
    def _explain_states(self, d: Domains, fact: Range, side: i32, at: i32) -> cython.void:
        """Each move of theirs had lost its letters, or else the state across."""
        own, other = (self.after, self.before) if side else (self.before, self.after)
        gone = seen_by(own, fact)
        possible: u64 = self._letters(d, 0)
        left: u64 = self._letters(d, at)
        lacking: u64 = 0
        state = d.next_value_at(own, gone.lo, 0)
        while state <= min(gone.hi, d.root_ub(own)):
            if self._had_move(d, state, side, left, at):  # so it went for another reason
                self._blame(state, side)
            else:
                for move in self.automaton.moves[2 * state + side]:
                    symbols: u64 = move.symbols & possible & ~lacking
                    if not symbols or not d.had(other, move.across, 0):
                        continue
                    if symbols & left or self._is_blamed(move.across, side ^ 1):
                        self._blame(move.across, side ^ 1)
                    else:
                        lacking |= symbols
            state = d.next_value_at(own, state + 1, 0)
        while lacking:
            d.because_lacks(self.letter, trailing_zeros(lacking) + 1)
            lacking &= lacking - 1

    @cython.cfunc
    @cython.inline
    def _had_move(self, d: Domains, state: i64, side: i32, letters: u64, at: i32) -> bool:
        other = self.before if side else self.after
        for move in self.automaton.moves[2 * state + side]:
            if move.symbols & letters and d.had(other, move.across, at):
                return True
        return False

    @cython.cfunc
    def _explain_letters(self, d: Domains, gone: Range, at: i32) -> cython.void:
        """Each move on them had lost one of its states."""
        letters: u64 = 0
        for symbol in range(max(gone.lo, 1), min(gone.hi, d.root_ub(self.letter)) + 1):
            letters |= _bit(symbol)
        letters &= self._letters(d, 0)
        state = d.root_lb(self.before)
        while state != INFINITY:
            for move in self.automaton.moves[2 * state + BEFORE]:
                if move.symbols & letters and d.had(self.after, move.across, 0):
                    if d.had(self.before, state, at) or self._is_blamed(move.across, AFTER):
                        self._blame(move.across, AFTER)
                    else:
                        self._blame(state, BEFORE)
            state = d.next_value_at(self.before, state + 1, 0)
