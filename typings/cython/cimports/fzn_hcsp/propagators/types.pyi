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

@dataclass
class Task:
    start: View
    duration: View
    demand: View
    busy_from: int
    busy_until: int

@dataclass
class Step:
    time: int
    height: int

@dataclass
class Window:
    first: int
    end: int
    task: int
