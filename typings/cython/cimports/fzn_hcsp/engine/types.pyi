from dataclasses import dataclass
from typing import TypeAlias

from cython.cimports.fzn_hcsp.native import Words, vector

Var: TypeAlias = int
Guard: TypeAlias = int

NONE: int
NEVER: int
ALWAYS: int

class Source:
    DECISION: int
    AXIOM: int
    CLAUSE: int
    SKIP: int

@dataclass
class View:
    var: int
    offset: int

@dataclass
class Range:
    var: int
    lo: int
    hi: int

@dataclass
class Literal:
    var: int
    inside: bool
    lo: int
    hi: int

@dataclass
class Reason:
    source: int
    data: int

@dataclass
class Change:
    lo: int
    hi: int
    var: int
    is_hole: bool
    previous: int
    level: int
    reason: Reason

@dataclass
class Hole:
    lo: int
    hi: int
    position: int

@dataclass
class Holes:
    base: int
    bits: vector[int]
    positions: vector[int]
    runs: vector[Hole]

RELEASED: int

@dataclass
class Saved:
    place: Words
    value: int

@dataclass
class Subscription:
    propagator: object
    tag: int

@dataclass
class Revisit:
    subscription: Subscription
    level: int
    floor: int

@dataclass
class Queue:
    waiting: vector[object]
    head: int

@dataclass
class Summand:
    coefficient: int
    var: int

@dataclass
class Interval:
    low: View
    high: View
    a: int
    b: int

class Shape:
    LINEAR: int
    PARITY: int
    INTERVAL: int

@dataclass
class Term:
    shape: int
    summands: vector[Summand]
    limit: int
    interval: Interval

class Link:
    UNLINKED: int
    PROPAGATED: int
    REFUTED: int

def set_at_most(term: Term, x: View, y: View) -> None: ...
def plain(var: int) -> View: ...
def negated(x: View) -> View: ...
def shifted(x: View, offset: int) -> View: ...
def values_of(x: View, lo: int, hi: int) -> Range: ...
def fact_of(change: Change) -> Range: ...
def mirrored(values: Range) -> Range: ...
def unsigned_range(values: Range) -> Range: ...
def seen_by(x: View, values: Range) -> Range: ...
def within(x: View, lo: int, hi: int) -> Literal: ...
def at_most(x: View, bound: int) -> Literal: ...
def at_least(x: View, bound: int) -> Literal: ...
def equals(x: View, value: int) -> Literal: ...
def opposite(literal: Literal) -> Literal: ...
def no_literal() -> Literal: ...
def guard_literal(guard: int) -> Literal: ...
