from dataclasses import dataclass

from cython.cimports.fzn_hcsp.engine.types import Range, Reason, Term
from cython.cimports.fzn_hcsp.native import vector

@dataclass
class Node:
    lo: int
    hi: int
    var: int
    position: int

@dataclass
class Piece:
    lo: int
    hi: int
    next: int

@dataclass
class Learned:
    activity: float
    clause: int
    glue: int
    step: int

@dataclass
class Entry:
    fact: Range
    reason: Reason
    first: int
    end: int

@dataclass
class Journal:
    is_kept: bool
    resolved: vector[Entry]
    implied: vector[Entry]
    premises: vector[Range]

class Rule:
    NO_RULE: int
    R1: int
    R2: int
    R3: int
    R4: int
    R5: int
    R6: int
    R7: int
    R8: int
    R9: int

@dataclass
class Disjunct:
    term: Term
    since: int
    steps: int

@dataclass
class Named:
    term: Term
    handle: int
    is_mentioned: bool
    was_used: bool

def enter(journal: Journal, fact: Range, reason: Reason, premises: vector[Range]) -> Entry: ...
