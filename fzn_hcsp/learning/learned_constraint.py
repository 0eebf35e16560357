"""The constraint that a conflict taught: where it asserts, and how it is stored."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.types import NONE, Range, Var
from cython.cimports.fzn_hcsp.learning.database import Database
from cython.cimports.fzn_hcsp.learning.falsity import would_propagate
from cython.cimports.fzn_hcsp.learning.inference import Inference
from cython.cimports.fzn_hcsp.learning.nogood import Nogood
from cython.cimports.fzn_hcsp.learning.term_store import describe_term
from cython.cimports.fzn_hcsp.native import INFINITY, i32, i64, vector


@cython.cclass
class LearnedConstraint:
    database: Database
    inference: Inference  # holds the terms
    domains: Domains
    clause: vector[Range]  # the signed literals
    term_levels: vector[i32]  # by term: where it turned false, or NONE if it is the asserted one
    conflict_level: i32  # the lowest at which the constraint is false; 0 refutes the problem
    asserting_level: i32
    glue: i32
    asserted: Var
    runner_up: Var  # of the literal that turned false at the asserting level
    general_learned: i64

    def __init__(self, database: Database, inference: Inference) -> None:
        self.database = database
        self.inference = inference
        self.domains = inference.domains

    def take(self, nogood: Nogood, involved: cython.pointer[vector[Range]]) -> cython.void:
        """AssertingLevel, of Algorithm 1. Empties the nogood, and adds its facts to `involved`."""
        self.conflict_level = nogood.level
        nogood.tidy()
        _rank_literals(self, nogood, involved)
        self.clause.clear()
        nogood.write(cython.address(self.clause))
        self.term_levels.clear()
        for index in range(self.inference.count):
            level = self.domains.changes[self.inference.disjuncts[index].since].level
            self.term_levels.push_back(level if level < self.conflict_level else NONE)
            self.asserting_level = max(self.asserting_level, self.term_levels.back())
        if self.is_lone_term():
            self.asserting_level = _level_of_propagation(self)

    def is_lone_term(self) -> bool:
        return self.clause.empty() and self.inference.count == 1

    def is_general(self) -> bool:
        """Whether it has a term, of its own or by way of a hidden variable."""
        for values in self.clause:
            if self.database.term_store.is_hidden(values.var):
                return True
        return self.inference.count > 0

    def learn(self) -> cython.int:
        """Stores the constraint and propagates it, at a level from its asserting one up."""
        clauses, term_store = self.database.engine.clauses, self.database.term_store
        self.general_learned += self.inference.count > 0
        if self.is_lone_term():
            self.database.count_learned()
            return term_store.enforce(cython.address(self.inference.disjuncts[0].term))
        clauses.draft = self.clause
        for index in range(self.inference.count):
            level = self.term_levels[index]
            term = cython.address(self.inference.disjuncts[index].term)
            guard = term_store.name(term, level, self.asserted)
            clauses.draft.push_back(Range(guard ^ 1, 1, INFINITY))
            if level == NONE:
                self.asserted = guard
            elif level == self.asserting_level:
                self.runner_up = guard
        stored = clauses.add_asserting(
            self.domains, self.asserted, self.runner_up, self.asserting_level
        )
        self.database.record(stored, self.glue, self.is_general())
        return 0

    def describe(self) -> list[object]:
        """The disjuncts as plain data, in the form that `learning.description` reads."""
        term_store = self.database.term_store
        disjuncts: list[object] = []
        for values in self.clause:
            if not term_store.is_hidden(values.var):
                disjuncts.append(("range", [(values.var, 0)], (values.lo, values.hi)))
                continue
            named = term_store.named_by(values.var)
            term = describe_term(cython.address(named.term))
            disjuncts.append(("not", term) if values.var & 1 else term)
        for index in range(self.inference.count):
            disjuncts.append(describe_term(cython.address(self.inference.disjuncts[index].term)))
        return disjuncts


@cython.cfunc
def _rank_literals(
    learned: LearnedConstraint, nogood: Nogood, involved: cython.pointer[vector[Range]]
) -> cython.void:
    """Finds the two latest variables, and the glue."""
    learned.asserting_level, learned.asserted, learned.glue = 0, NONE, 1
    level = nogood.level
    for index in range(nogood.positions.size() - 1, -1, -1):
        change = cython.address(learned.domains.changes[nogood.positions[index]])
        involved.push_back(nogood.fact_at(nogood.positions[index]))
        if change.level == nogood.level:
            learned.asserted = change.var
        elif change.var >> 1 != learned.asserted >> 1 and change.level != level:
            level = change.level
            learned.glue += 1
            if learned.asserting_level == 0:
                learned.asserting_level, learned.runner_up = level, change.var


@cython.cfunc
def _level_of_propagation(learned: LearnedConstraint) -> i32:
    """By bisection: a level at whose end the lone term prunes, though it does not one lower."""
    d, term = learned.domains, cython.address(learned.inference.disjuncts[0].term)
    low: i32 = 0
    high = learned.conflict_level - 1
    while low < high:
        middle = (low + high) >> 1
        if would_propagate(d, term, d.level_starts[middle]):
            high = middle
        else:
            low = middle + 1
    return high
