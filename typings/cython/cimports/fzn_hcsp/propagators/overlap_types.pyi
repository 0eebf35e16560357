from dataclasses import dataclass

from cython.cimports.fzn_hcsp.engine.types import View
from cython.cimports.fzn_hcsp.native import vector

@dataclass
class Seat:
    group: int
    position: int

@dataclass
class Cell:
    view: View
    next: int
    seats: vector[Seat]

@dataclass
class Crossing:
    group: int
    shared: int

@dataclass
class Group:
    cells: vector[int]
    permutations: vector[Crossing]
    values: vector[int]
    crossings: vector[vector[Crossing]]
    first_slot: int

@dataclass
class Slot:
    group: int
    rank: int

@dataclass
class Confinement:
    value: int
    allowed: int
    group: int
    is_last: bool

def position_bit(position: int) -> int: ...
def rank_among(values: vector[int], value: int) -> int: ...
