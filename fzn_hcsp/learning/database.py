"""Which learned clauses stay, by three tiers of glue.

The core stays for good, the middle tier for as long as conflicts use it, and of the rest the more
active half. Each has a ceiling, as learned terms do, which bounds the memory of a long run.
"""

import cython
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import NONE, Source, plain
from cython.cimports.fzn_hcsp.learning.term_store import TermStore
from cython.cimports.fzn_hcsp.learning.types import ConflictNode, Learned
from cython.cimports.fzn_hcsp.native import f64, i32, i64, sort, vector

LEAST_GLUE = cython.declare(i32, 2)  # of a clause of two literals or more
CORE_GLUE = cython.declare(i32, 3)
MIDDLE_GLUE = cython.declare(i32, 6)
MIDDLE_GRACE = cython.declare(i32, 2)  # reductions that it survives unused
DECAY = cython.declare(f64, 0.999)
MAX_ACTIVITY = cython.declare(f64, 1e100)
GROWTH = cython.declare(i64, 10)  # each reduction lengthens the interval by a tenth of the first
MAX_GROWTHS = cython.declare(i64, 40)
WORDS_PER_CLAUSE = cython.declare(i64, 100)  # a longer clause counts as several, so fewer stay
CORES_PER_INTERVAL = cython.declare(i64, 10)  # beyond that many, low glue protects no clause
MAX_TERM_WORDS = cython.declare(i64, 1 << 21)


@cython.cclass
class Database:
    """A learned clause's label is its index here, plus 1. That of any other is 0."""

    engine: Engine
    term_store: TermStore
    learned: vector[Learned]  # in the arena's order
    increment: f64
    interval: i64
    until_reduction: i64
    reductions: i64
    level_seen_by: vector[i64]  # scratch, by level: the last count of glue to meet it
    glue_counts: i64

    def __init__(self, engine: Engine, interval: i64) -> None:
        self.engine = engine
        self.term_store = TermStore(engine)
        self.increment = 1
        self.interval = self.until_reduction = interval

    def record(self, clause: i32, glue: i32, is_general: bool) -> cython.void:
        """A general constraint costs too much to be kept for good."""
        glue = max(glue, CORE_GLUE + 1) if is_general else glue
        entry = Learned(self.increment, clause, glue, 0, self.reductions, is_general)
        self.learned.push_back(entry)
        self.engine.clauses.set_label(clause, self.learned.size())
        self.until_reduction -= self.engine.clauses.length(clause) // WORDS_PER_CLAUSE
        self.count_learned()

    def adopt_draft(self, glue: i32) -> cython.void:
        """At the root: adds the drafted clause as a learned one, which can be deleted."""
        clauses = self.engine.clauses
        clause = clauses.words.size()
        clauses.add(self.engine.domains)
        if clauses.words.size() > clause:
            self.record(clause, glue, False)

    def count_learned(self) -> cython.void:
        self.until_reduction -= 1 + self.term_store.words_added // WORDS_PER_CLAUSE
        self.term_store.words_added = 0
        self.increment /= DECAY
        if self.increment > MAX_ACTIVITY:
            for index in range(self.learned.size()):
                self.learned[index].activity /= MAX_ACTIVITY
            self.increment /= MAX_ACTIVITY

    def has_room_for_terms(self) -> bool:
        return self.term_store.words < MAX_TERM_WORDS

    def bump(self, clause: i32) -> cython.void:
        label = self.engine.clauses.label(clause)
        if label > 0:
            self.learned[label - 1].activity += self.increment
            self.learned[label - 1].used_in = self.reductions

    def update_glue(self, clause: i32, nodes: cython.pointer[vector[ConflictNode]]) -> cython.void:
        """The nodes are those of the clause's false literals, in a conflict that uses it."""
        d, label = self.engine.domains, self.engine.clauses.label(clause)
        if label <= 0 or self.learned[label - 1].glue <= CORE_GLUE:
            return
        entry = cython.address(self.learned[label - 1])
        self.level_seen_by.resize(max(self.level_seen_by.size(), d.level() + 1))
        self.glue_counts += 1
        glue: i32 = 0
        for index in range(nodes.size()):
            level = d.changes[nodes.data()[index].position].level
            glue += self.level_seen_by[level] != self.glue_counts
            self.level_seen_by[level] = self.glue_counts
        entry.glue = min(entry.glue, max(glue + 1, CORE_GLUE + 1 if entry.is_general else 0))

    def reduce_if_due(self) -> cython.int:
        """At a fixpoint only."""
        if self.until_reduction > 0:
            return 0
        self.reductions += 1
        growths = min(self.reductions, MAX_GROWTHS)
        self.until_reduction = self.interval + self.interval * growths // GROWTH
        _condemn(self)
        return _sweep(self)

    def clear(self) -> cython.int:
        """Deletes all clauses but the reasons and those of the least glue. At a fixpoint only."""
        for entry in self.learned:
            if entry.glue > LEAST_GLUE or self.engine.clauses.size(entry.clause) == 1:
                self.engine.clauses.set_label(entry.clause, NONE)
        return _sweep(self)


@cython.cfunc
@cython.exceptval(-1)
def _sweep(database: Database) -> cython.int:
    """Deletes the clauses labelled NONE that are no reason, and then the terms left over."""
    for change in database.engine.domains.changes:
        if change.reason.source == Source.CLAUSE:
            database.engine.clauses.set_label(change.reason.data, 0)
    if not database.learned.empty():
        _compact(database)
    for entry in database.learned:
        database.term_store.note_mentions(entry.clause)
    return database.term_store.collect()


@cython.cfunc
def _condemn(database: Database) -> cython.void:
    """Labels NONE what holds at the root, and the less active half of the unprotected."""
    clauses = database.engine.clauses
    most_glue = _protected_glue(database)
    activities = cython.declare(vector[f64])
    for entry in database.learned:
        if not _is_protected(database, entry, most_glue):
            activities.push_back(entry.activity)
    sort(activities.begin(), activities.end())
    median = activities[activities.size() // 2] if not activities.empty() else 0.0
    for entry in database.learned:
        is_idle: bool = entry.activity <= median and not _is_protected(database, entry, most_glue)
        if is_idle or clauses.size(entry.clause) == 1 or _holds_at_root(database, entry.clause):
            clauses.set_label(entry.clause, NONE)


@cython.cfunc
def _protected_glue(database: Database) -> i32:
    """The highest tier that is not too large to protect."""
    glue = MIDDLE_GLUE
    while glue > 0:
        count: i64 = 0
        for entry in database.learned:
            count += _is_protected(database, entry, glue)
        if count <= CORES_PER_INTERVAL * database.interval:
            break
        glue = CORE_GLUE if glue > CORE_GLUE else 0
    return glue


@cython.cfunc
@cython.inline
def _is_protected(database: Database, entry: Learned, most_glue: i32) -> bool:
    is_in_use: bool = database.reductions - entry.used_in <= MIDDLE_GRACE and not entry.is_general
    return entry.glue <= most_glue and (entry.glue <= CORE_GLUE or is_in_use)


@cython.cfunc
def _holds_at_root(database: Database, clause: i32) -> bool:
    d = database.engine.domains
    database.engine.clauses.explain(d, clause, 0)
    holds: bool = False
    for values in d.premises:
        x = plain(values.var)
        holds |= values.lo <= d.root_lb(x) and d.root_ub(x) <= values.hi
    d.premises.clear()
    return holds


@cython.cfunc
def _compact(database: Database) -> cython.void:
    clauses = database.engine.clauses
    first = database.learned[0].clause
    kept: i32 = 0
    for entry in database.learned:
        if clauses.label(entry.clause) != NONE:
            database.learned[kept] = entry
            kept += 1
            clauses.set_label(entry.clause, kept)
    database.learned.resize(kept)
    clauses.compact(database.engine.domains, first)
    clause = first
    while clause < clauses.words.size():
        if clauses.label(clause) > 0:
            database.learned[clauses.label(clause) - 1].clause = clause
        clause += clauses.length(clause)
