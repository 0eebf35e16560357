"""Branching by conflict activity over domain size, towards each variable's saved phase."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.types import (
    NONE,
    Literal,
    Range,
    Var,
    View,
    at_least,
    at_most,
    equals,
    no_literal,
    plain,
    unsigned_range,
)
from cython.cimports.fzn_hcsp.native import INFINITY, f64, i32, i64, vector
from cython.cimports.fzn_hcsp.search.branching.brancher import Brancher
from cython.cimports.fzn_hcsp.search.branching.heap import Heap

DECAY = cython.declare(f64, 0.95)
MAX_INCREMENT = cython.declare(f64, 1e100)
HUGE_WIDTH = cython.declare(i64, 1 << 32)  # then the first phase is 0, and not the lower bound
FEW_VALUES = cython.declare(i64, 64)
CANDIDATES = cython.declare(i32, 31)  # the top of the heap, where domain sizes are looked up


@cython.cclass
class Activity(Brancher):
    domains: Domains
    heap: Heap  # holds every free variable, and some fixed ones
    increment: f64
    conflicts: i64
    bumped_at: vector[i64]  # by variable: the last conflict that raised its score
    weights: vector[f64]  # by variable: one over the size of its first domain; 0 if not adopted
    phases: vector[i64]  # by variable: the value to head for
    cuts: vector[i64]  # by variable: its latest conflict turned on whether it exceeds this
    follows_solution: bool  # then the phases are the best solution's values
    is_frozen: bool  # then conflicts change no score
    bisects: bool  # a large domain, towards its phase

    def __init__(self, domains: Domains) -> None:
        self.domains = domains
        self.heap = Heap()
        self.increment = 1
        for var in range(0, domains.upper.size(), 2):
            self.adopt(var)

    def adopt(self, var: Var) -> cython.void:
        """Takes on a variable later than those that it has. No others are ever decided."""
        d, number = self.domains, var >> 1
        self.phases.resize(number + 1)
        self.weights.resize(number + 1)
        self.bumped_at.resize(number + 1)
        self.cuts.resize(number + 1, INFINITY)
        self.phases[number] = 0 if d.width(var) > HUGE_WIDTH else d.lb(plain(var))
        self.weights[number] = 1.0 / d.size(plain(var))
        self.heap.grow(number + 1)
        self.heap.insert(number)

    def prefer(self, x: View, value: i64) -> cython.void:
        self.phases[x.var >> 1] = x.offset - value if x.var & 1 else value - x.offset

    def follow(self, values: cython.pointer[vector[i64]]) -> cython.void:
        """Heads for a solution from now on."""
        self.follows_solution = True
        for number in range(values.size()):
            self.phases[number] = values.data()[number]

    def note_failure(self, involved: cython.pointer[vector[Range]]) -> cython.void:
        if self.is_frozen:
            return
        self.conflicts += 1
        for index in range(involved.size()):
            fact = unsigned_range(involved.data()[index])
            number = fact.var >> 1
            if not _is_adopted(self, number):
                continue
            self.cuts[number] = fact.hi if fact.lo == -INFINITY else fact.lo - 1
            if self.bumped_at[number] != self.conflicts:
                self.bumped_at[number] = self.conflicts
                self.heap.raise_score(number, self.increment * self.weights[number])
        self.increment /= DECAY
        if self.increment > MAX_INCREMENT:
            for number in range(self.heap.scores.size()):
                self.heap.scores[number] /= MAX_INCREMENT
            self.increment /= MAX_INCREMENT

    def before_backtrack(self, level: i32) -> cython.void:
        d = self.domains
        for position in range(d.level_starts[level], d.changes.size()):
            var = d.changes[position].var & ~1
            if not _is_adopted(self, var >> 1):
                continue
            if self.heap.slots[var >> 1] == NONE:
                self.heap.insert(var >> 1)
            if not self.follows_solution and d.width(var) == 0:
                self.phases[var >> 1] = d.upper[var]

    def choose(self) -> Literal:
        """No literal, once every variable is fixed."""
        while not self.heap.members.empty():
            number = self.heap.members[0]
            if self.domains.width(2 * number) > 0:
                return _towards_phase(self, _best_candidate(self))
            self.heap.pop()
        return no_literal()


@cython.cfunc
@cython.inline
def _is_adopted(activity: Activity, number: i32) -> bool:
    return number < activity.weights.size() and activity.weights[number] > 0


@cython.cfunc
def _best_candidate(activity: Activity) -> i32:
    """The heap goes by each domain's first size; its best few are compared by their size now."""
    d, heap = activity.domains, activity.heap
    best: i32 = NONE
    best_ratio: f64 = -1
    for slot in range(min(heap.members.size(), CANDIDATES)):
        number = heap.members[slot]
        if d.width(2 * number) > 0:
            ratio = heap.scores[number] / (activity.weights[number] * d.size(plain(2 * number)))
            if ratio > best_ratio:
                best, best_ratio = number, ratio
    return best


@cython.cfunc
def _towards_phase(activity: Activity, number: i32) -> Literal:
    d, x = activity.domains, plain(2 * number)
    phase, cut = activity.phases[number], activity.cuts[number]
    if activity.bisects and d.width(x.var) > FEW_VALUES:
        cut = (d.lb(x) + d.ub(x)) >> 1
    if d.lb(x) <= cut < d.ub(x):
        return at_most(x, cut) if phase <= cut else at_least(x, cut + 1)
    if phase >= d.ub(x):
        return at_least(x, d.ub(x))
    return equals(x, d.next_value(x, phase))
