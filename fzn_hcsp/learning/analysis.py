"""AnalyzeConflict, Algorithm 1 of Veksler and Strichman, "Learning general constraints in CSP".

Cons is a disjunction: `nogood` holds its signed literals, and `inference` its terms. A literal or
a term is open if it turned false at the conflict level.
"""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import NONE, Range, Reason, Source, Var
from cython.cimports.fzn_hcsp.learning.budgets import LearningBudgets
from cython.cimports.fzn_hcsp.learning.database import Database
from cython.cimports.fzn_hcsp.learning.falsity import explain_false, would_propagate
from cython.cimports.fzn_hcsp.learning.inference import Inference
from cython.cimports.fzn_hcsp.learning.learned_constraint import LearnedConstraint
from cython.cimports.fzn_hcsp.learning.minimisation import Minimiser
from cython.cimports.fzn_hcsp.learning.nogood import Nogood
from cython.cimports.fzn_hcsp.learning.premise_relaxation import relax
from cython.cimports.fzn_hcsp.learning.rules.intervals import is_link
from cython.cimports.fzn_hcsp.learning.types import ConflictNode, Journal, Rule, enter
from cython.cimports.fzn_hcsp.native import INFINITY, check_signals, ensure, i32, i64, vector

VISITS_PER_SUMMAND = cython.declare(i64, 6)
WORK_PER_KEPT_SUMMAND = cython.declare(i64, 20)  # what its propagation will cost
MAX_TERMS = cython.declare(i32, 256)  # in Cons, since each step looks at them all


@cython.cclass
class Analysis:
    engine: Engine
    domains: Domains
    database: Database
    nogood: Nogood
    inference: Inference
    minimiser: Minimiser
    budgets: LearningBudgets
    learned: LearnedConstraint  # the outcome
    involved: vector[Range]  # every fact that took part
    journal: Journal
    combines: bool
    is_combining: bool  # in this conflict
    nodes: vector[ConflictNode]  # scratch

    def __init__(self, engine: Engine, reduce_interval: i64, combines: bool) -> None:
        self.engine = engine
        self.domains = engine.domains
        self.database = Database(engine, reduce_interval)
        self.nogood = Nogood(engine.domains)
        self.inference = Inference(engine, self.nogood, self.database.term_store)
        self.minimiser = Minimiser(engine, self.nogood)
        self.minimiser.journal = cython.address(self.journal)
        self.budgets = LearningBudgets()
        self.learned = LearnedConstraint(self.database, self.inference)
        self.combines = combines

    def analyse(self, floor: i32) -> cython.int:
        """Derives an asserting constraint from the failure, or else from contradictory premises.

        Stops short at one that is false at level `floor`, which may hold several decisions.
        """
        nogood, inference = self.nogood, self.inference
        _start(self)
        pivot = self.domains.changes.size()
        _absorb_premises(self, pivot)
        while not _is_asserting(self):
            check_signals()
            if nogood.open_variables > 0 or inference.open_terms() > 0:
                pivot = _step(self, pivot)
                continue
            nogood.focus(inference.highest_level())
            if nogood.level <= floor:
                inference.count = 0
                break
        _sift_terms(self)
        self.minimiser.minimise()
        self.learned.take(nogood, cython.address(self.involved))
        # A lone term is the best outcome there is, whatever it took.
        self.engine.domains.visits += VISITS_PER_SUMMAND * inference.work
        self.budgets.settle(0 if self.learned.is_lone_term() else inference.work)
        return 0


@cython.cfunc
def _start(analysis: Analysis) -> cython.void:
    engine, inference = analysis.engine, analysis.inference
    analysis.involved.clear()
    analysis.nogood.reset()
    analysis.is_combining = analysis.combines and analysis.budgets.may_combine(engine.propagations)
    inference.count = inference.work = 0
    if analysis.domains.failed:
        _note_use(analysis, analysis.domains.refused_reason)
        if not analysis.is_combining or not inference.start_from_failure():
            engine.explain_failure()
            _record(analysis, analysis.domains.refused, analysis.domains.refused_reason)


@cython.cfunc
@cython.inline
def _record(analysis: Analysis, fact: Range, reason: Reason) -> cython.void:
    journal = cython.address(analysis.journal)
    if journal.is_kept:
        premises = cython.address(analysis.domains.premises)
        journal.resolved.push_back(enter(journal, fact, reason, premises))


@cython.cfunc
def _absorb_premises(analysis: Analysis, before: i32) -> cython.void:
    relax(analysis.domains, cython.address(analysis.nodes))
    for node in analysis.nodes:
        ensure(node.position < before)
    analysis.nogood.add(cython.address(analysis.nodes))


@cython.cfunc
def _is_asserting(analysis: Analysis) -> bool:
    """Stop: one disjunct is open, and it would have pruned before the conflict level."""
    nogood, inference = analysis.nogood, analysis.inference
    if nogood.open_variables > 1 or nogood.open_variables + inference.open_terms() != 1:
        return False
    if nogood.open_variables == 1:
        return True
    own = cython.address(inference.disjuncts[inference.latest()])
    term = cython.address(own.term)
    if own.steps == 0 or not would_propagate(analysis.domains, term, nogood.level_start):
        return False
    if not analysis.database.has_room_for_terms():
        return False
    return nogood.positions.empty() or analysis.budgets.may_keep(is_link(term))


@cython.cfunc
def _step(analysis: Analysis, last_pivot: i32) -> i32:
    """Lines 6 to 11, on the latest node. Returns a position past every node that is left."""
    nogood, inference, d = analysis.nogood, analysis.inference, analysis.domains
    pivot = nogood.latest_before(last_pivot) if nogood.open_variables > 0 else NONE
    index = inference.latest() if inference.count > 0 else NONE
    since = NONE if index == NONE else inference.disjuncts[index].since
    if since < pivot and d.changes[pivot].reason.source != Source.DECISION:
        _resolve(analysis, pivot)
        return pivot
    change = d.changes[since]
    if _all_rest_on(analysis, change.var, pivot):
        inference.fall_back(index)
    elif inference.infer(index):
        analysis.involved.push_back(Range(change.var, change.lo, INFINITY))
        _note_use(analysis, change.reason)
    _absorb_premises(analysis, max(pivot, since) + 1)
    return max(pivot, since) + 1


@cython.cfunc
def _all_rest_on(analysis: Analysis, var: Var, pivot: i32) -> bool:
    """Whether every open disjunct is so through `var` alone. As literals they are asserting, and
    going on past that point to keep the terms makes for worse constraints.
    """
    nogood, inference = analysis.nogood, analysis.inference
    if pivot != NONE and analysis.domains.changes[pivot].var >> 1 != var >> 1:
        return False
    return nogood.open_variables <= 1 and inference.are_open_only_by(var)


@cython.cfunc
def _resolve(analysis: Analysis, pivot: i32) -> cython.void:
    """Signed resolution, R1, with the reason of the change at `pivot` or with its explanation."""
    inference = analysis.inference
    fact = analysis.nogood.fact_at(pivot)
    reason = analysis.domains.changes[pivot].reason
    analysis.involved.push_back(fact)
    analysis.nogood.drop(pivot)
    _note_use(analysis, reason)
    may_combine: bool = analysis.is_combining and inference.count < MAX_TERMS
    if reason.source >= 0 and may_combine and inference.start_from_pivot(fact, pivot):
        inference.applications[Rule.R1] += 1
    else:
        analysis.engine.explain(fact, reason, pivot)
        _record(analysis, fact, reason)
        inference.applications[Rule.R1] += reason.source == Source.CLAUSE
        inference.fallbacks += reason.source >= 0
        if reason.source == Source.CLAUSE:
            relax(analysis.domains, cython.address(analysis.nodes))
            analysis.database.update_glue(reason.data, cython.address(analysis.nodes))
    _absorb_premises(analysis, pivot)


@cython.cfunc
@cython.inline
def _note_use(analysis: Analysis, reason: Reason) -> cython.void:
    term_store = analysis.database.term_store
    if reason.source == Source.CLAUSE:
        analysis.database.bump(reason.data)
    elif analysis.engine.is_learned(reason):
        term_store.note_use(reason)
        analysis.budgets.note_use(reason.source == term_store.differences.number)
    if reason.source >= 0 and analysis.engine.keeps_tallies:
        analysis.engine.tally_of(reason.source).uses += 1


@cython.cfunc
def _sift_terms(analysis: Analysis) -> cython.void:
    """A term that no rule made, or that is unlikely to pay, gives way to signed literals."""
    inference, d = analysis.inference, analysis.domains
    for index in range(inference.count - 1, -1, -1):
        own = cython.address(inference.disjuncts[index])
        term = cython.address(own.term)
        is_open: bool = own.since >= analysis.nogood.level_start
        is_wanted: bool = own.steps > 0 and analysis.database.has_room_for_terms()
        if is_open or (is_wanted and analysis.budgets.may_keep(is_link(term))):
            analysis.budgets.note_kept(is_link(term))
            inference.work += WORK_PER_KEPT_SUMMAND * term.summands.size()
            explain_false(d, term, own.since + 1)
            for fact in d.premises:
                analysis.involved.push_back(fact)
            d.premises.clear()
        else:
            inference.fall_back(index)
            _absorb_premises(analysis, d.changes.size())
