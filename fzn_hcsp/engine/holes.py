"""The values that a variable lost from between its bounds, and when it lost them.

Values passed in lie within the bounds given to `open_holes`.
"""

import cython
from cython.cimports.fzn_hcsp.engine.types import NEVER, NONE, Hole, Holes
from cython.cimports.fzn_hcsp.native import (
    INFINITY,
    count_below,
    count_ones,
    i32,
    i64,
    leading_zeros,
    trailing_zeros,
    u64,
)

MAX_BITSET_WIDTH = cython.declare(i64, 4096)


def open_holes(holes: cython.pointer[Holes], lo: i64, hi: i64) -> cython.void:
    holes.base = lo
    if hi - lo < MAX_BITSET_WIDTH:
        holes.bits.assign(((hi - lo) >> 6) + 1, 0)


def punch(holes: cython.pointer[Holes], hole: Hole) -> cython.void:
    """Adds the values of `hole` that are not holes already."""
    if holes.bits.empty():
        _insert_runs(holes, hole)
        return
    if hole.position != NONE and holes.positions.empty():
        holes.positions.assign(holes.bits.size() * 64, NONE)
    for bit in range(hole.lo - holes.base, hole.hi - holes.base + 1):
        if not holes.bits[bit >> 6] & _mask(bit):
            holes.bits[bit >> 6] |= _mask(bit)
            if not holes.positions.empty():
                holes.positions[bit] = hole.position


def mend(holes: cython.pointer[Holes], hole: Hole) -> cython.void:
    """Undoes `punch`."""
    if holes.bits.empty():
        _erase_runs(holes, hole)
        return
    for bit in range(hole.lo - holes.base, hole.hi - holes.base + 1):
        if holes.positions[bit] == hole.position:
            holes.bits[bit >> 6] &= ~_mask(bit)


def hole_at(holes: cython.pointer[Holes], value: i64) -> Hole:
    """Values around `value` that went in one change; the position is NEVER if it is no hole."""
    if holes.bits.empty():
        index = _first_run_reaching(holes, value)
        if index < holes.runs.size() and holes.runs[index].lo <= value:
            return holes.runs[index]
        return Hole(value, value, NEVER)
    bit = value - holes.base
    if not holes.bits[bit >> 6] & _mask(bit):
        return Hole(value, value, NEVER)
    return Hole(value, value, NONE if holes.positions.empty() else holes.positions[bit])


def scan(holes: cython.pointer[Holes], value: i64, step: i32, for_hole: bool) -> i64:
    """The first hole, or non-hole, from `value` on in the direction `step`; else ±INFINITY."""
    if holes.bits.empty():
        return _scan_runs(holes, value, step, for_hole)
    bit = value - holes.base
    index = bit >> 6
    ahead: u64 = ~(_mask(bit) - 1) if step > 0 else _mask(bit) | (_mask(bit) - 1)
    while 0 <= index < holes.bits.size():
        word: u64 = (holes.bits[index] if for_hole else ~holes.bits[index]) & ahead
        if word:
            found = trailing_zeros(word) if step > 0 else 63 - leading_zeros(word)
            return holes.base + index * 64 + found
        index += step
        ahead = ~cython.cast(u64, 0)
    return step * INFINITY


def count_holes(holes: cython.pointer[Holes], lo: i64, hi: i64) -> i64:
    """The holes between `lo` and `hi`, which are not holes themselves."""
    total: i64 = 0
    if holes.bits.empty():
        for index in range(_first_run_reaching(holes, lo), _first_run_reaching(holes, hi)):
            total += holes.runs[index].hi - holes.runs[index].lo + 1
        return total
    first, last = lo - holes.base, hi - holes.base
    for word in range(first >> 6, last >> 6):
        total += count_ones(holes.bits[word])
    total += count_ones(holes.bits[last >> 6] & (_mask(last) - 1))
    return total - count_ones(holes.bits[first >> 6] & (_mask(first) - 1))


@cython.cfunc
@cython.inline
def _mask(bit: i64) -> u64:
    return cython.cast(u64, 1) << (bit & 63)


@cython.cfunc
def _first_run_reaching(holes: cython.pointer[Holes], value: i64) -> i32:
    count = holes.runs.size()
    if count == 0 or holes.runs.back().hi < value:  # common, as a lower bound rises through holes
        return count
    return count_below(holes.runs.data(), count, value, _end_of)


@cython.cfunc
@cython.inline
def _end_of(run: Hole) -> i64:
    return run.hi


@cython.cfunc
def _scan_runs(holes: cython.pointer[Holes], value: i64, step: i32, for_hole: bool) -> i64:
    runs = cython.address(holes.runs)
    index = _first_run_reaching(holes, value)
    if step < 0 and (index == runs.size() or holes.runs[index].lo > value):
        index -= 1
    if for_hole:
        if not 0 <= index < runs.size():
            return step * INFINITY
        return min(max(value, holes.runs[index].lo), holes.runs[index].hi)
    while 0 <= index < runs.size() and holes.runs[index].lo <= value <= holes.runs[index].hi:
        value = holes.runs[index].hi + 1 if step > 0 else holes.runs[index].lo - 1
        index += step
    return value


@cython.cfunc
def _insert_runs(holes: cython.pointer[Holes], hole: Hole) -> cython.void:
    index = _first_run_reaching(holes, hole.lo)
    value = hole.lo
    while value <= hole.hi:
        next_run = holes.runs[index].lo if index < holes.runs.size() else INFINITY
        if value < next_run:
            run = Hole(value, min(hole.hi, next_run - 1), hole.position)
            holes.runs.insert(holes.runs.begin() + index, run)
        value = holes.runs[index].hi + 1
        index += 1


@cython.cfunc
def _erase_runs(holes: cython.pointer[Holes], hole: Hole) -> cython.void:
    kept = end = _first_run_reaching(holes, hole.lo)
    while end < holes.runs.size() and holes.runs[end].lo <= hole.hi:
        if holes.runs[end].position != hole.position:
            holes.runs[kept] = holes.runs[end]
            kept += 1
        end += 1
    holes.runs.erase(holes.runs.begin() + kept, holes.runs.begin() + end)
