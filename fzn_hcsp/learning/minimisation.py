"""Recursive minimisation: a fact goes if the reasons behind it lead back to other facts alone.

A fact may lean only on earlier ones, or on the asserting variable's, so no argument is circular.
"""

import cython
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import NEVER, Range, Source, fact_of
from cython.cimports.fzn_hcsp.learning.nogood import Nogood
from cython.cimports.fzn_hcsp.learning.premise_relaxation import relax
from cython.cimports.fzn_hcsp.learning.types import ConflictNode, Journal, JournalEntry, enter
from cython.cimports.fzn_hcsp.native import i8, i32, i64, vector

MAX_DEPTH = cython.declare(i32, 30)

UNKNOWN = cython.declare(i8, 0)
IMPLIED = cython.declare(i8, 1)
NOT_IMPLIED = cython.declare(i8, 2)


@cython.cclass
class Minimiser:
    engine: Engine
    nogood: Nogood
    journal: cython.pointer[Journal]  # set by its owner
    nodes: vector[ConflictNode]  # a stack of explanations
    verdicts: vector[i8]  # by position, on the whole of its change
    judged: vector[i32]
    earliest: vector[i32]  # by level: the nogood's first position there, or NEVER
    redundant: vector[i32]
    candidate: i32  # the position on trial; it only rises, so verdicts stay valid
    nodes_read: i64

    def __init__(self, engine: Engine, nogood: Nogood) -> None:
        self.engine = engine
        self.nogood = nogood

    def minimise(self) -> cython.void:
        d = self.engine.domains
        self.nogood.tidy()
        self.verdicts.resize(max(self.verdicts.size(), d.changes.size()))
        self.earliest.resize(max(self.earliest.size(), d.level() + 1), NEVER)
        for position in self.nogood.positions:
            if position >= self.nogood.level_start:
                break
            self.candidate = position
            if _follows(self, self.nogood.fact_at(position), position, 0):
                self.redundant.push_back(position)
            level = d.changes[position].level
            self.earliest[level] = min(self.earliest[level], position)
        for position in self.nogood.positions:
            self.earliest[d.changes[position].level] = NEVER
        for position in self.judged:
            self.verdicts[position] = UNKNOWN
        for position in self.redundant:
            self.nogood.drop(position)
        self.judged.clear()
        self.redundant.clear()


@cython.cfunc
def _follows(minimiser: Minimiser, fact: Range, position: i32, depth: i32) -> bool:
    change = cython.address(minimiser.engine.domains.changes[position])
    if change.reason.source == Source.DECISION or depth > MAX_DEPTH:
        return False
    if position <= minimiser.earliest[change.level]:  # it could only lead to the level's decision
        return False
    first = minimiser.nodes.size()
    minimiser.engine.explain(fact, change.reason, position)
    journal = minimiser.journal
    entry = cython.declare(JournalEntry)
    if journal.is_kept:
        premises = cython.address(minimiser.engine.domains.premises)
        entry = enter(journal, fact, change.reason, premises)
    relax(minimiser.engine.domains, cython.address(minimiser.nodes))
    minimiser.nodes_read += minimiser.nodes.size() - first
    index = first
    while index < minimiser.nodes.size() and _is_implied(minimiser, minimiser.nodes[index], depth):
        index += 1
    follows: bool = index == minimiser.nodes.size()
    minimiser.nodes.resize(first)
    if journal.is_kept and follows:
        journal.implied.push_back(entry)
    return follows


@cython.cfunc
def _is_implied(minimiser: Minimiser, node: ConflictNode, depth: i32) -> bool:
    position = node.position
    if minimiser.nogood.covers(node, minimiser.candidate):
        return True
    if minimiser.verdicts[position] == UNKNOWN:
        change = cython.address(minimiser.engine.domains.changes[position])
        whole = fact_of(change)
        follows: bool = _follows(minimiser, whole, position, depth + 1)
        minimiser.verdicts[position] = IMPLIED if follows else NOT_IMPLIED
        minimiser.judged.push_back(position)
    return minimiser.verdicts[position] == IMPLIED
