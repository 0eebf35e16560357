from dataclasses import dataclass

from cython.cimports.fzn_hcsp.model.types import Operand
from cython.cimports.fzn_hcsp.native import vector

class Test:
    AT_LEAST: int
    AT_MOST: int
    EQUAL: int
    UNEQUAL: int
    INSIDE: int
    OUTSIDE: int

@dataclass
class Atom:
    subject: Operand
    value: int
    test: int
    last: int

class Line:
    END: int
    INFERENCE: int
    NOGOOD: int
    UNSATISFIABLE: int
    BOUND: int

class Verdict:
    REFUTED: int
    SATISFIED: int
    UNDECIDED: int

@dataclass
class Conjunction:
    step: int
    block: int
    start: int
    size: int

@dataclass
class Undo:
    lo: int
    hi: int
    number: int
    hole: int

@dataclass
class Case:
    x: Operand
    middle: int
    mark: int

@dataclass
class Claim:
    value: int
    visited_in: int
    wanted_by: int

@dataclass
class Piece:
    lo: int
    hi: int

@dataclass
class Weighted:
    weight: int
    subject: Operand

@dataclass
class Job:
    start: Operand
    earliest: int
    latest: int
    length: int
    demand: int

@dataclass
class Level:
    time: int
    height: int

@dataclass
class Slot:
    key: int
    item: int

def opposite(atom: Atom) -> Atom: ...
def slot_of(table: vector[Slot], key: int) -> Slot: ...
