from dataclasses import dataclass

from cython.cimports.fzn_hcsp.engine.types import View

@dataclass
class Task:
    start: View
    duration: View
    demand: View
    weight: int
    busy_from: int
    busy_until: int

@dataclass
class Step:
    time: int
    height: int

class Effect:
    LATER: int
    EARLIER: int
    SHORTER: int
    LIGHTER: int
    CAPACITY: int

@dataclass
class Window:
    first: int
    end: int
    task: int
    effect: int

@dataclass
class Job:
    start: View
    earliest: int
    latest: int
    length: int
    task: int

@dataclass
class Ordering:
    window: int
    first: int
    end: int
    task: int
    since: int
    is_backwards: bool
