"""The current path of decisions, and the part of the search space that is done with.

A finished branch leaves its opposite behind, one level up, as a decision. No clause records it, so
listing solutions needs no memory; in return, the search never backjumps past the deepest such
level. Without learning, this is depth-first search.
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
from cython.cimports.fzn_hcsp.search.branching.activity import Activity


@cython.cclass
class Tree:
    engine: Engine
    activity: Activity
    decisions: vector[Literal]  # the one that opened each level
    floor: i32  # the deepest level that holds the opposite of a finished branch
    goal: Literal  # the objective's bound, imposed anew wherever the search resumes
    nodes: i64
    peak_depth: i32

    def __init__(self, engine: Engine, activity: Activity) -> None:
        self.engine = engine
        self.activity = activity
        self.goal = guard_literal(ALWAYS)

    def descend(self, decision: Literal) -> cython.void:
        d = self.engine.domains
        d.open_level()
        d.decide(decision)
        ensure(not d.failed and d.changes.size() > d.level_starts.back())
        self.decisions.push_back(decision)
        self.nodes += 1
        self.peak_depth = max(self.peak_depth, d.level())

    def back_to(self, level: i32) -> cython.void:
        if level < self.decisions.size():
            self.activity.before_backtrack(level)
            self.engine.backtrack(level)
            self.decisions.resize(level)

    def flip(self) -> cython.void:
        """The last decision failed. Unlike `close`, this leaves the search free to backjump."""
        failed = self.decisions.back()
        self.back_to(self.decisions.size() - 1)
        self.engine.domains.impose(opposite(failed), Reason(Source.PATH, 0))
        self.nodes += 1

    def close(self, level: i32) -> bool:
        """Nothing more is wanted under the first `level` decisions. False if that is everything."""
        if level == 0:
            return False
        finished = self.decisions[level - 1]
        self.floor = level - 1
        self.back_to(self.floor)
        self.engine.domains.decide(opposite(finished))
        self.nodes += 1
        self.engine.require(self.goal)
        return True
