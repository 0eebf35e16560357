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
class Scaled:
    coefficient: int
    x: View
