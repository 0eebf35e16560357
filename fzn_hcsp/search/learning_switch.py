"""Turns learning off for as long as plain backtracking gets through a fixed search faster.

A nogood that names nearly every level is seldom of use again, unless the search restarts. After a
stretch of those, backtracking gets a trial. It wins if it refutes more subtrees of a given depth
for its work. Stretches grow, so that trials and lost clauses cost little in all.
"""

import cython
from cython.cimports.fzn_hcsp.engine.types import Change, Literal, Range, Source, fact_of
from cython.cimports.fzn_hcsp.learning.analysis import Analysis
from cython.cimports.fzn_hcsp.native import f64, i32, i64, vector
from cython.cimports.fzn_hcsp.search.tree import Tree

MIN_GLUE_SHARE = cython.declare(f64, 0.85)  # of the levels, for learning to be in doubt
MAX_BACKJUMP_SHARE = cython.declare(f64, 0.03)  # of the conflicts, likewise
GROWTH = cython.declare(i64, 3)
WORK_OFF_PER_WORK_ON = cython.declare(i64, 12)  # once backtracking has won
MIN_SAMPLE = cython.declare(i64, 40)  # subtrees


@cython.cclass
class LearningSwitch:
    analysis: Analysis
    is_off: bool
    must_clear: bool  # the learned clauses, at the next fixpoint
    length: i64  # conflicts in a stretch of learning
    # Of the stretch under way:
    conflicts: i64
    levels: i64
    glue: i64
    backjumps: i64
    started: i64  # the work done before it
    analysis_work: i64
    refutations: vector[i64]  # by the level that the search went back to
    # While it is off:
    refutations_when_on: vector[i64]
    work_when_on: i64
    work_allowed: i64

    def __init__(self, analysis: Analysis, length: i64) -> None:
        self.analysis, self.length = analysis, length

    def note_learned(self, level: i32) -> cython.void:
        """Before the backjump to `level`."""
        analysis = self.analysis
        _count_refutation(self, level)
        self.levels += analysis.domains.level()
        self.glue += analysis.learned.glue
        self.backjumps += level < analysis.domains.level() - 1
        self.analysis_work += analysis.involved.size()
        if self.conflicts < self.length:
            return
        if self.glue >= MIN_GLUE_SHARE * self.levels:
            self.is_off = self.must_clear = self.backjumps <= MAX_BACKJUMP_SHARE * self.conflicts
        self.refutations_when_on.swap(self.refutations)
        self.work_when_on = self.work_allowed = _work(self) - self.started
        _start_stretch(self)

    def note_flip(self, level: i32) -> cython.void:
        _count_refutation(self, level)
        work = _work(self) - self.started
        if work < self.work_allowed:
            return
        is_trial: bool = self.work_allowed == self.work_when_on
        if is_trial and _backtracking_wins(self, work):
            self.work_allowed *= WORK_OFF_PER_WORK_ON
            return
        self.is_off = False
        self.length *= GROWTH if is_trial else 1
        _start_stretch(self)

    def rewind(self, tree: Tree) -> cython.void:
        """Goes to the root, with a nogood for each branch that was refuted with no analysis."""
        database, clauses = self.analysis.database, self.analysis.engine.clauses
        path = cython.declare(vector[Change])
        for change in self.analysis.domains.changes:
            if change.reason.source in (Source.DECISION, Source.PATH):
                path.push_back(change)
        tree.back_to(0)
        decided = cython.declare(vector[Range])
        for change in path:
            gone = fact_of(cython.address(change))
            if change.reason.source == Source.DECISION:
                decided.push_back(gone)
            elif not database.term_store.is_hidden(gone.var):
                clauses.draft = decided
                clauses.disjoin(Literal(gone.var, False, gone.lo, gone.hi))
                database.adopt_draft(1)

    def before_decision(self) -> cython.int:
        if self.must_clear:
            self.must_clear = False
            self.analysis.database.clear()
        return 0


@cython.cfunc
def _work(switch: LearningSwitch) -> i64:
    """Unlike the search's own measure, it counts what learning costs."""
    engine = switch.analysis.engine
    analysing = switch.analysis_work + switch.analysis.minimiser.nodes_read
    return engine.propagations + engine.clauses.watches_read + 2 * analysing


@cython.cfunc
def _count_refutation(switch: LearningSwitch, level: i32) -> cython.void:
    switch.conflicts += 1
    switch.refutations.resize(max(switch.refutations.size(), level + 1))
    switch.refutations[level] += 1


@cython.cfunc
def _start_stretch(switch: LearningSwitch) -> cython.void:
    switch.conflicts = switch.levels = switch.glue = switch.backjumps = 0
    switch.refutations.clear()
    switch.started = _work(switch)


@cython.cfunc
def _backtracking_wins(switch: LearningSwitch, work: i64) -> bool:
    """By the largest subtrees of which enough were refuted."""
    depth = max(switch.refutations.size(), switch.refutations_when_on.size())
    switch.refutations.resize(depth)
    switch.refutations_when_on.resize(depth)
    off: i64 = 0
    on: i64 = 0
    for level in range(depth):
        off, on = off + switch.refutations[level], on + switch.refutations_when_on[level]
        if off + on >= MIN_SAMPLE:
            break
    return cython.cast(f64, off) * switch.work_when_on > cython.cast(f64, on) * work
