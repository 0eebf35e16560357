from dataclasses import dataclass

from cython.cimports.fzn_hcsp.engine.types import Range

DECLARED: int
ASSUMED: int

@dataclass
class Definition:
    gone: Range
    atom: int

@dataclass
class Fact:
    lo: int
    hi: int
    step: int
    recalled_after: int
    atom: int

class Need:
    NO_FACTS: int
    EARLY_FACTS: int
    ONE_SIDE: int
    ALL_BOUNDS: int
    ALL_FACTS: int
    COPIED_HOLE: int

@dataclass
class Origin:
    posted_at: int
    clauses_end: int
    first: int
    end: int
    is_sum: bool
