from dataclasses import dataclass

from cython.cimports.fzn_hcsp.engine.types import View
from cython.cimports.fzn_hcsp.native import vector

@dataclass
class Matching:
    mates: vector[int]
    owners: vector[int]
    free: vector[int]

@dataclass
class Stretch:
    lo: int
    hi: int

@dataclass
class Extent:
    lo: int
    hi: int
    item: int

@dataclass
class Push:
    x: View
    lo: int
    hi: int
    item: int
    is_negated: bool

def bit_of(column: int) -> int: ...
def bits_below(count: int) -> int: ...
def first_column(word: int, bits: int) -> int: ...
