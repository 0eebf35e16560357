"""Infer, Algorithm 2, for the terms of Cons.

Guards and other signed literals of either parent go to the premises, and from there to the
nogood: that is meta-rule (11).
"""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import (
    NEVER,
    NONE,
    Range,
    Reason,
    Shape,
    Source,
    Term,
    TermRole,
    Var,
    negated,
    plain,
    set_at_most,
)
from cython.cimports.fzn_hcsp.learning.falsity import explain_false, explain_sum, false_since
from cython.cimports.fzn_hcsp.learning.nogood import Nogood
from cython.cimports.fzn_hcsp.learning.rules.intervals import chain, is_link
from cython.cimports.fzn_hcsp.learning.rules.linear import Adder, is_clause
from cython.cimports.fzn_hcsp.learning.term_store import TermStore
from cython.cimports.fzn_hcsp.learning.types import Disjunct, Rule
from cython.cimports.fzn_hcsp.native import INFINITY, i32, i64, vector


@cython.cclass
class Inference:
    engine: Engine
    domains: Domains
    nogood: Nogood
    adder: Adder
    term_store: TermStore
    disjuncts: vector[Disjunct]  # the first `count`; the rest only keep their memory
    count: i32
    antecedent: Term  # scratch
    result: Term  # scratch
    applications: vector[i64]  # by rule
    fallbacks: i64
    work: i64  # the summands handled in this conflict

    def __init__(self, engine: Engine, nogood: Nogood, term_store: TermStore) -> None:
        self.nogood = nogood
        self.engine = engine
        self.domains = engine.domains
        self.term_store = term_store
        self.adder = Adder(engine.domains, False)
        self.applications.resize(Rule.R9 + 1)

    def term_behind(self, fact: Range, reason: Reason, at: i32, term: cython.pointer[Term]) -> i32:
        """A propagator's term, with one summand a variable. States nothing if NO_TERM."""
        if reason.source < 0:
            return TermRole.NO_TERM
        source = self.engine.propagators[reason.source]
        d, stated = self.domains, self.domains.premises.size()
        role = cython.cast(Propagator, source).term_behind(d, fact, reason.data, at, term)
        if role == TermRole.NO_TERM:
            return role
        self.work += term.summands.size()
        if term.shape == Shape.LINEAR and not self.adder.normalise(term):
            d.premises.resize(stated)
            return TermRole.NO_TERM
        return role

    def combine(
        self,
        first: cython.pointer[Term],
        second: cython.pointer[Term],
        pivot: Var,
        at: i32,
        result: cython.pointer[Term],
    ) -> i32:
        """Table 1. `second` lowered the upper bound of `pivot`, at position `at`."""
        self.work += first.summands.size()
        if is_link(first) and is_link(second):
            rule = chain(self.domains, first, second, pivot, at, result)
            if rule != Rule.NO_RULE:
                return rule
        if first.shape == Shape.LINEAR and second.shape == Shape.LINEAR:
            return Rule.R9 if self.adder.eliminate(first, second, pivot, result) else Rule.NO_RULE
        if first.shape == Shape.PARITY and second.shape == Shape.PARITY:
            self.adder.add_parities(first, second, result)
            return Rule.R7
        return Rule.NO_RULE

    def start_from_failure(self) -> bool:
        """Makes the failed constraint Cons, if it has a term. Otherwise states nothing."""
        d, term = self.domains, cython.address(self.result)
        if d.refused_reason.source == Source.CLAUSE:
            return _clause_term(self, d.refused_reason, term) and _adopt(self, d.failed_at)
        role = self.term_behind(d.refused, d.refused_reason, d.failed_at, term)
        if role == TermRole.REFUTED:
            d.because_lb(plain(d.refused.var), d.refused.lo)
        return role != TermRole.NO_TERM and _adopt(self, d.failed_at)

    def start_from_pivot(self, fact: Range, pivot: i32) -> bool:
        """Resolves a literal of Cons against a refuted guard, which leaves the guard's term."""
        d, term = self.domains, cython.address(self.result)
        reason = d.changes[pivot].reason
        source = self.engine.propagators[reason.source]
        if cython.cast(Propagator, source).guard_behind(reason.data) != fact.var ^ 1:
            return False
        if self.term_behind(fact, reason, pivot, term) == TermRole.REFUTED:
            return _adopt(self, pivot)
        d.premises.clear()
        return False

    def latest(self) -> i32:
        """The index of the term that turned false last. There is at least one."""
        found: i32 = 0
        for index in range(1, self.count):
            if self.disjuncts[index].since > self.disjuncts[found].since:
                found = index
        return found

    def highest_level(self) -> i32:
        return self.domains.changes[self.disjuncts[self.latest()].since].level if self.count else 0

    def open_terms(self) -> i32:
        count: i32 = 0
        for index in range(self.count):
            count += self.disjuncts[index].since >= self.nogood.level_start
        return count

    def are_open_only_by(self, var: Var) -> bool:
        """Whether the open terms owe nothing to other variables' changes at the conflict level."""
        d, start = self.domains, self.nogood.level_start
        for index in range(self.count):
            own = cython.address(self.disjuncts[index])
            if own.since < start:
                continue
            if d.changes[own.since].var >> 1 != var >> 1:
                return False
            for summand in own.term.summands:
                x = plain(summand.var)
                if own.term.shape == Shape.PARITY and d.ub(x) == 0:
                    x = negated(x)
                if x.var >> 1 != var >> 1 and d.lb_at(x, own.since) != d.lb_at(x, start):
                    return False
        return True

    def infer(self, index: i32) -> bool:
        """Replaces a term by a rule's result, if one fits and is still false. Else falls back."""
        d, own = self.domains, cython.address(self.disjuncts[index])
        at: i32 = own.since - (d.changes[own.since].reason.source == Source.SKIP)
        rule = _apply_rule(self, own, at)
        since = false_since(d, cython.address(self.result), at) if rule != Rule.NO_RULE else NEVER
        if since == NEVER:
            d.premises.clear()
            self.fallbacks += 1
            self.fall_back(index)
            return False
        self.applications[rule] += 1
        steps = own.steps + 1
        _remove(self, index)
        _keep_result(self, since, steps)
        return True

    def fall_back(self, index: i32) -> cython.void:
        """Replaces a term by premises."""
        own = cython.address(self.disjuncts[index])
        if own.term.shape == Shape.LINEAR:
            explain_sum(self.domains, cython.address(own.term), own.since + 1, self.nogood)
        else:
            explain_false(self.domains, cython.address(own.term), own.since + 1)
        _remove(self, index)


@cython.cfunc
def _apply_rule(inference: Inference, own: cython.pointer[Disjunct], at: i32) -> i32:
    """With the reason of the change at `at`. The result's term is yet to be tested."""
    d = inference.domains
    if d.changes[at].is_hole or not _load_antecedent(inference, own, at):
        return Rule.NO_RULE
    _prefer_difference(d, own, inference.antecedent.shape == Shape.INTERVAL)
    stated = d.premises.size()
    first, second = cython.address(own.term), cython.address(inference.antecedent)
    rule = inference.combine(first, second, d.changes[at].var, at, cython.address(inference.result))
    return rule if _keep_premises(d, stated, at) else Rule.NO_RULE


@cython.cfunc
def _clause_term(inference: Inference, reason: Reason, term: cython.pointer[Term]) -> bool:
    """Not if it has a hidden variable, which could be reused while a term still spoke of it."""
    is_linear: bool = inference.engine.clauses.as_linear(inference.domains, reason.data, term)
    inference.work += term.summands.size()
    for summand in term.summands:
        if inference.term_store.is_hidden(summand.var):
            return False
    return is_linear


@cython.cfunc
def _load_antecedent(inference: Inference, own: cython.pointer[Disjunct], at: i32) -> bool:
    change, term = inference.domains.changes[at], cython.address(inference.antecedent)
    if change.reason.source == Source.CLAUSE:
        return own.term.shape == Shape.LINEAR and _clause_term(inference, change.reason, term)
    fact = Range(change.var, change.lo, INFINITY)
    return inference.term_behind(fact, change.reason, at, term) == TermRole.PROPAGATED


@cython.cfunc
def _prefer_difference(d: Domains, own: cython.pointer[Disjunct], is_pair: bool) -> cython.void:
    """An interval term whose ends have crossed counts as a difference, as R3 and R4 assume.

    Not against another interval, if it lies within its range too: that is a case for R5 or R6.
    """
    if own.term.shape != Shape.INTERVAL:
        return
    interval = own.term.interval
    lb, ub = d.lb_at(interval.low, own.since + 1), d.ub_at(interval.high, own.since + 1)
    if lb > ub and not (is_pair and lb >= interval.a and ub <= interval.b):
        set_at_most(cython.address(own.term), interval.low, interval.high)


@cython.cfunc
def _keep_premises(d: Domains, first: i32, at: i32) -> bool:
    """Requirement (10) for a result's signed literals. Drops the empty ones."""
    kept = first
    for index in range(first, d.premises.size()):
        values = d.premises[index]
        if values.lo <= values.hi:
            value = d.next_value_at(plain(values.var), values.lo, at)
            if value != INFINITY and value <= values.hi:
                return False
            d.premises[kept] = values
            kept += 1
    d.premises.resize(kept)
    return True


@cython.cfunc
def _adopt(inference: Inference, at: i32) -> bool:
    """Adds a constraint's own term to Cons, if it is false. Else takes back the premises."""
    since = false_since(inference.domains, cython.address(inference.result), at)
    if since == NEVER:
        inference.domains.premises.clear()
    else:
        _keep_result(inference, since, 0)
    return since != NEVER


@cython.cfunc
def _keep_result(inference: Inference, since: i32, steps: i32) -> cython.void:
    """A result that is false at the root is dropped, and one that is a clause becomes premises."""
    d, term = inference.domains, cython.address(inference.result)
    if since == NONE:
        return
    is_inferred_sum: bool = steps > 0 and term.shape == Shape.LINEAR
    if term.summands.size() == 1 or (is_inferred_sum and is_clause(d, term)):
        explain_false(d, term, since + 1)
        return
    inference.count += 1
    inference.disjuncts.resize(max(inference.disjuncts.size(), inference.count))
    own = cython.address(inference.disjuncts[inference.count - 1])
    own.term = inference.result
    own.since, own.steps = since, steps


@cython.cfunc
def _remove(inference: Inference, index: i32) -> cython.void:
    inference.count -= 1
    if index < inference.count:
        inference.disjuncts[index] = inference.disjuncts[inference.count]
