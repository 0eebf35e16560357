"""The current path of decisions, and the part of the search space that is done with.

What is done lies to the left of the path's second branches. No clause records it, so listing
solutions needs no memory; in return, the search never backjumps past the deepest such branch
(Gebser, Kaufmann and Schaub's enumeration). Without learning, this is depth-first search.
"""

import cython
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import (
    ALWAYS,
    Literal,
    Reason,
    Source,
    guard_literal,
    opposite,
)
from cython.cimports.fzn_hcsp.native import ensure, i32, i64, vector
from cython.cimports.fzn_hcsp.search.activity import Activity
from cython.cimports.fzn_hcsp.search.types import Branch


@cython.cclass
class Tree:
    engine: Engine
    activity: Activity
    branches: vector[Branch]  # one a level
    floor: i32  # the level of the deepest second branch
    goal: Literal  # the objective's bound, imposed anew wherever the search resumes
    nodes: i64
    peak_depth: i32

    def __init__(self, engine: Engine, activity: Activity) -> None:
        self.engine = engine
        self.activity = activity
        self.goal = guard_literal(ALWAYS)

    def descend(self, decision: Literal, is_second: bool) -> cython.void:
        d = self.engine.domains
        d.open_level()
        d.impose(decision, Reason(Source.DECISION, 0))
        ensure(not d.failed and d.changes.size() > d.level_starts.back())
        self.branches.push_back(Branch(decision, is_second))
        self.nodes += 1
        self.peak_depth = max(self.peak_depth, d.level())

    def back_to(self, level: i32) -> cython.void:
        if level < self.branches.size():
            self.activity.before_backtrack(level)
            self.engine.backtrack(level)
            self.branches.resize(level)

    def close(self, level: i32) -> bool:
        """Nothing more is wanted under the first `level` decisions. False if that is everything."""
        while level > 0 and self.branches[level - 1].is_second:
            level -= 1
        if level == 0:
            return False
        decision = self.branches[level - 1].decision
        self.back_to(level - 1)
        self.descend(opposite(decision), True)
        self.floor = level
        self.engine.require(self.goal)
        return True
