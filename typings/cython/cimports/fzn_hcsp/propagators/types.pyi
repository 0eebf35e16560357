from dataclasses import dataclass

from cython.cimports.fzn_hcsp.engine.types import View

@dataclass
class Difference:
    limit: int
    a: int
    b: int
    guard: int

@dataclass
class Edge:
    weight: int
    target: int
    guard: int
    constraint: int

@dataclass
class Addend:
    coefficient: int
    reach: int
    var: int

@dataclass
class Weighted:
    weight: int
    high: int
    var: int

@dataclass
class Taken:
    slack: int
    item: int

@dataclass
class Column:
    x: View
    first: int
    end: int
    is_stale: bool

@dataclass
class Entry:
    value: int
    column: int
    first: int
    end: int
    residue: int
    gone_at: int

@dataclass
class Chunk:
    bits: int
    word: int

@dataclass
class Cell:
    value: int
    row: int
