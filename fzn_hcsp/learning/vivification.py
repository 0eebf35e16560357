"""Vivification: a learned clause's literals are made false one by one, from the root.

Once that fails, or one of them turns out to hold, the decisions behind it are a clause too. If it is
shorter, it takes the old one's place.
"""

import cython
from cython.cimports.fzn_hcsp.engine.budget import Budget, earn, is_solvent, spend
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import NONE, Literal, Range, Source, plain
from cython.cimports.fzn_hcsp.learning.database import Database
from cython.cimports.fzn_hcsp.learning.nogood import Nogood
from cython.cimports.fzn_hcsp.learning.premise_relaxation import relax
from cython.cimports.fzn_hcsp.learning.types import ConflictNode
from cython.cimports.fzn_hcsp.native import INFINITY, i32, i64, sort, vector

# The budget counts steps of propagation: each earns 1, whoever takes it.
STEP_PRICE = cython.declare(i64, 10)
MAX_GLUE = cython.declare(i32, 6)


@cython.cclass
class Vivifier:
    engine: Engine
    database: Database
    nogood: Nogood
    budget: Budget
    steps_seen: i64
    shortened: i64
    facts: vector[Range]  # scratch: that the clause's literals are false
    nodes: vector[ConflictNode]  # scratch

    def __init__(self, database: Database, delay: i64) -> None:
        """It starts after `delay` steps of propagation."""
        self.engine, self.database, self.budget = database.engine, database, Budget(-delay, INFINITY)
        self.nogood = Nogood(database.engine.domains)

    def vivify(self) -> cython.int:
        """From a fixpoint at the root, newest first. The root may be left failed, or creeping."""
        engine, budget = self.engine, cython.address(self.budget)
        earn(budget, engine.propagations - self.steps_seen)
        self.steps_seen = engine.propagations
        for index in range(self.database.learned.size() - 1, -1, -1):
            if not is_solvent(budget) or engine.domains.failed or engine.is_creeping:
                break
            if _is_candidate(self, index):
                _shorten(self, index)
                spend(budget, STEP_PRICE * (engine.propagations - self.steps_seen))
                self.steps_seen = engine.propagations
        return 0


@cython.cfunc
def _is_candidate(vivifier: Vivifier, index: i32) -> bool:
    entry, clauses = cython.address(vivifier.database.learned[index]), vivifier.engine.clauses
    if entry.glue > MAX_GLUE or entry.is_vivified or entry.is_general:
        return False
    return clauses.label(entry.clause) != NONE and clauses.size(entry.clause) > 2


@cython.cfunc
@cython.exceptval(-1)
def _shorten(vivifier: Vivifier, index: i32) -> cython.int:
    engine, database, clauses = vivifier.engine, vivifier.database, vivifier.engine.clauses
    database.learned[index].is_vivified = True
    entry = database.learned[index]
    is_refuted: bool = _refute(vivifier, entry.clause)
    if is_refuted:
        _draft_decisions(vivifier)
    engine.backtrack(0)
    size = _count_variables(cython.address(clauses.draft))
    if not is_refuted or size >= clauses.size(entry.clause):
        clauses.draft.clear()
        return 0
    vivifier.shortened += 1
    clauses.set_label(entry.clause, NONE)
    count = database.learned.size()
    database.adopt_draft(min(entry.glue, size))
    if database.learned.size() > count:
        database.learned[count].is_vivified = True
    engine.propagate()
    return 0


@cython.cfunc
@cython.exceptval(-1)
def _refute(vivifier: Vivifier, clause: i32) -> bool:
    """If so, the premises and the opposite of the draft cannot all hold."""
    engine, d = vivifier.engine, vivifier.engine.domains
    engine.clauses.explain(d, clause, 0)
    vivifier.facts = d.premises
    d.premises.clear()
    for fact in vivifier.facts:
        x = plain(fact.var)
        if fact.lo <= d.lb(x) and d.ub(x) <= fact.hi:
            d.because_lb(x, fact.lo)
            d.because_ub(x, fact.hi)
            engine.clauses.draft.push_back(fact)
            return True
        if d.next_value(x, fact.lo) > min(fact.hi, d.ub(x)):
            continue
        d.open_level()
        d.decide(Literal(fact.var, False, fact.lo, fact.hi))
        if not engine.propagate():
            engine.explain_failure()
            return True
        if engine.is_creeping:
            break
    return False


@cython.cfunc
def _draft_decisions(vivifier: Vivifier) -> cython.void:
    """Resolves the premises until only decisions are left, and adds those to the draft."""
    engine, nogood, d = vivifier.engine, vivifier.nogood, vivifier.engine.domains
    nodes = cython.address(vivifier.nodes)
    nogood.reset()
    for position in range(d.changes.size() - 1, -1, -1):
        if not d.premises.empty():
            relax(d, nodes)
            nogood.add(nodes)
        if nogood.is_held(position) and d.changes[position].reason.source != Source.DECISION:
            fact = nogood.fact_at(position)
            nogood.drop(position)
            engine.explain(fact, d.changes[position].reason, position)
    d.premises.clear()  # what is left held at the root
    nogood.write(cython.address(engine.clauses.draft))


@cython.cfunc
def _count_variables(facts: cython.pointer[vector[Range]]) -> i32:
    numbers = cython.declare(vector[i32])
    for index in range(facts.size()):
        numbers.push_back(facts.data()[index].var >> 1)
    sort(numbers.begin(), numbers.end())
    count: i32 = 0
    for index in range(numbers.size()):
        count += index == 0 or numbers[index] != numbers[index - 1]
    return count
