from dataclasses import dataclass

from cython.cimports.fzn_hcsp.engine.types import View

@dataclass
class Member:
    coefficient: int
    item: View
    lb: int
    value: int
    price: int
    link: int
    is_pinned: bool

@dataclass
class Partition:
    first: int
    end: int
    base: int
    absent: int

@dataclass
class Arrival:
    lb: int
    member: int

@dataclass
class Membership:
    offset: int
    group: int
    term: int
