"""Turns what a search learns into a DRCP proof.

Each learned clause is a nogood, by the explanations in the analysis's journal. So is each change at
the root, since the engine forgets why it was made.
"""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import (
    Range,
    Reason,
    Source,
    View,
    fact_of,
    negated,
    plain,
    seen_by,
)
from cython.cimports.fzn_hcsp.learning.analysis import Analysis
from cython.cimports.fzn_hcsp.learning.types import JournalEntry
from cython.cimports.fzn_hcsp.native import INFINITY, i32, i64, vector
from cython.cimports.fzn_hcsp.posting.proof_logger import ProofLogger
from cython.cimports.fzn_hcsp.posting.variables import Variables
from cython.cimports.fzn_hcsp.proof.logging.origins import Origins
from cython.cimports.fzn_hcsp.proof.logging.roots import Roots
from cython.cimports.fzn_hcsp.proof.logging.steps import StepWriter
from cython.cimports.fzn_hcsp.proof.logging.types import ASSUMED, Need

from fzn_hcsp.model.errors import InputError

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from collections.abc import Callable

LAST_PRIORITY = cython.declare(i32, 3)  # no other propagator has it while a proof is written


@cython.final
@cython.cclass
class ProofWriter(ProofLogger):
    """As a propagator it runs last at the root, just before the engine drops the changes."""

    names: dict[str, int]
    write: "Callable[[bytes], object]"
    engine: Engine
    domains: Domains
    analysis: Analysis
    steps: StepWriter
    roots: Roots
    origins: Origins
    cost: View
    posting: i32  # the tag of the constraint just posted; 0 once loading is over
    written: i32  # the root changes before this position are in the proof
    is_refuted: bool  # the last nogood has no atom but the goal
    wanted_in: vector[i64]  # by variable: the last learned constraint with a premise on it

    def __init__(self, names: dict[str, int], write: "Callable[[bytes], object]") -> None:
        """`names` is what the FlatZinc reader filled in. `write` is given the text in blocks."""
        self.names, self.write, self.priority = names, write, LAST_PRIORITY

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def note_variables(self, variables: Variables) -> cython.int:
        if self.engine is not None:
            raise ValueError("a proof writer serves one solver only")
        model = variables.model
        self.engine, self.domains = variables.engine, variables.engine.domains
        self.cost = variables.view(model.objective)
        self.steps = StepWriter(self.write, model.constraints.size())
        self._name_variables(variables)
        self.cost = negated(self.cost) if model.direction < 0 else self.cost
        self.roots = Roots(self.steps)
        self.roots.declare(self.domains)
        self.origins = Origins(variables, variables.differences, self.roots)
        self.written = self.domains.changes.size()
        self.wanted_in.resize(self.domains.upper.size() >> 1)
        if self.domains.failed:  # a variable is declared with no value
            self._close_refutation()
        return self.origins.claim(0)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def note_posted(self, tag: i32) -> cython.int:
        self.origins.claim(tag)
        self.posting = tag
        self._write_root_changes()
        self.origins.origins[tag].posted_at = self.steps.last
        if self.domains.failed:
            self.note_root_failure()
        self.posting = 0
        return self.steps.check()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def note_analysis(self, analysis: object) -> cython.int:
        self.analysis = cython.cast(Analysis, analysis)
        self.analysis.journal.is_kept = True
        return self.engine.add(self)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def before_propagation(self) -> cython.int:
        if self.domains.level() == 0:
            if self.engine.is_creeping:  # the changes so far are about to be dropped
                self.propagate(self.domains)
            self.engine.schedule(self)
        return self.steps.check()

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        self._write_root_changes()
        self.written = 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def note_learned(self) -> cython.int:
        analysis, roots = self.analysis, self.roots
        for fact in analysis.learned.clause:
            if fact.hi == INFINITY:
                roots.bridge(fact)
        self._replay_journal()
        if analysis.learned.clause.empty():
            self._close_refutation()
            return self.steps.check()
        learned = cython.address(analysis.database.learned.back())
        self.engine.clauses.explain(self.domains, learned.clause, 0)
        roots.begin()
        for fact in self.domains.premises:
            roots.assume(fact)
        self.domains.premises.clear()
        learned.step = self.steps.close_nogood()
        return self.steps.check()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def note_root_failure(self) -> cython.int:
        d = self.domains
        self._write_root_changes()
        is_goal: bool = self.posting == 0 and d.refused_reason.source == Source.AXIOM
        if not (self.is_refuted or is_goal):  # the failure of a goal is left to `conclude`
            tag = self._state_root_reason(d.refused, d.refused_reason)
            self.roots.cite_bound(d.refused.var ^ 1)
            if d.refused.hi != INFINITY:
                self.roots.cite_bound(d.refused.var)
            self.steps.infer(0, tag)
            self._close_refutation()
        return self.steps.check()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def conclude(self, cost: i64) -> cython.int:
        if self.domains.level() == 0:
            self._write_root_changes()
        if not self.is_refuted:
            goal = Range(self.cost.var, cost - self.cost.offset, INFINITY)
            self.steps.set_goal(self.steps.atom(goal))
            self.roots.begin()
            self.roots.cite_bound(self.cost.var ^ 1)
            self._close_refutation()
        return self.steps.conclude()

    @cython.cfunc
    def _name_variables(self, variables: Variables) -> None:
        """Each has the first name that it was given. Variable 0 stands for a fixed objective."""
        steps, model = self.steps, variables.model
        steps.names = [b""] * (self.domains.upper.size() >> 1)
        steps.offsets.resize(len(steps.names))
        for name, operand in reversed(self.names.items()):
            x = variables.view(operand)
            if x.var > 1 or operand == model.objective:
                steps.names[x.var >> 1], steps.offsets[x.var >> 1] = name.encode(), x.offset
        if b"" in steps.names[1:]:
            raise InputError(0, "cannot write a proof: the model has a variable with no name")
        if model.direction and not steps.names[self.cost.var >> 1]:
            raise InputError(0, "cannot write a proof: the objective is not a variable")

    @cython.cfunc
    def _close_refutation(self) -> cython.void:
        self.roots.begin()
        self.steps.close_nogood()
        self.is_refuted = True

    @cython.cfunc
    def _write_root_changes(self) -> cython.void:
        d = self.domains
        end = d.failed_at if d.failed else d.changes.size()
        parts = cython.declare(vector[Range])
        while self.written < end and not self.is_refuted:
            change = d.changes[self.written]
            self.written += 1
            self.roots.split(fact_of(cython.address(change)))
            parts = self.roots.parts
            for part in parts:
                self._write_root_fact(part, change.reason)

    @cython.cfunc
    def _write_root_fact(self, fact: Range, reason: Reason) -> cython.void:
        roots, steps = self.roots, self.steps
        atom = steps.atom(fact)
        if reason.source == Source.AXIOM and self.posting == 0:
            steps.set_goal(atom)
            roots.add(fact, atom, ASSUMED)
            return
        if reason.source == Source.SKIP:
            roots.begin()
            roots.cite_bound(fact.var)
            roots.cite_holes(fact)
        else:
            steps.infer(atom, self._state_root_reason(fact, reason))
        steps.premises.assign(1, -atom)
        roots.add(fact, atom, steps.close_nogood())

    @cython.cfunc
    def _state_root_reason(self, fact: Range, reason: Reason) -> i64:
        """Lists the premises, and returns the tag."""
        self.roots.begin()
        if self.posting != 0:
            self.origins.cite(self.posting, Need.ALL_FACTS, fact.var)
            return self.posting
        need = self.origins.need_of(reason, True)
        if need < Need.ONE_SIDE:
            self.engine.explain(fact, reason, 0)
        elif need == Need.COPIED_HOLE and self._explain_hole(fact, reason):
            need = Need.ALL_BOUNDS
        for premise in self.domains.premises:
            self.roots.state(premise)
        self.domains.premises.clear()
        return self._state_unsaid(fact, reason, need)

    @cython.cfunc
    def _explain_hole(self, hole: Range, reason: Reason) -> bool:
        """False, with no premises, for a bound or a failure, or if it rests on later changes."""
        d = self.domains
        if hole.hi == INFINITY or (d.failed and self.written >= d.failed_at):
            return False
        propagator = self.engine.propagators[reason.source]
        cython.cast(Propagator, propagator).explain(d, hole, reason.data, 0)
        for premise in d.premises:
            if not self.roots.knows(premise):
                d.premises.clear()
                return False
        return True

    @cython.cfunc
    def _state_unsaid(self, fact: Range, reason: Reason, need: i32) -> i64:
        """Adds the root facts that an explanation leaves out, and returns the tag."""
        if fact.hi == INFINITY and need < Need.ONE_SIDE and self._may_be_hole(fact, reason):
            self.roots.cite_bound(fact.var)
        label = self.engine.clauses.label(reason.data) if reason.source == Source.CLAUSE else 0
        if label > 0:
            return self.analysis.database.learned[label - 1].step
        tag = self.origins.tag_of(reason)
        self.origins.cite(tag, need, fact.var)
        return tag

    @cython.cfunc
    def _may_be_hole(self, bound: Range, reason: Reason) -> bool:
        """Whether the reason allows higher values, so that only the root makes this a bound."""
        if reason.source != Source.CLAUSE or bound.var <= 1:
            return True
        if self.roots.bounds[bound.var].atom == 0:
            return False
        self.engine.clauses.explain(self.domains, reason.data, 0)
        allows_higher = False
        for values in self.domains.premises:
            if values.var >> 1 == bound.var >> 1:
                allows_higher |= seen_by(plain(bound.var), values).hi >= bound.lo
        self.domains.premises.clear()
        return allows_higher

    @cython.cfunc
    def _replay_journal(self) -> cython.void:
        """From the learned constraint's facts to the failure."""
        journal = cython.address(self.analysis.journal)
        for entry in journal.resolved:
            self._want_premises(entry)
        for index in range(journal.implied.size() - 1, -1, -1):
            if self.wanted_in[journal.implied[index].fact.var >> 1] == self.steps.last + 1:
                self._want_premises(journal.implied[index])
            else:  # it served an attempt that failed
                journal.implied[index].reason.source = Source.DECISION
        for entry in journal.implied:
            if entry.reason.source != Source.DECISION:
                self._write_entry(entry, False)
        for index in range(journal.resolved.size() - 1, -1, -1):
            self._write_entry(journal.resolved[index], index == 0)
        journal.resolved.clear()
        journal.implied.clear()
        journal.premises.clear()

    @cython.cfunc
    def _want_premises(self, entry: JournalEntry) -> cython.void:
        for index in range(entry.first, entry.end):
            self.wanted_in[self.analysis.journal.premises[index].var >> 1] = self.steps.last + 1

    @cython.cfunc
    def _write_entry(self, entry: JournalEntry, is_failure: bool) -> cython.void:
        roots, steps = self.roots, self.steps
        roots.begin()
        for index in range(entry.first, entry.end):
            roots.state(self.analysis.journal.premises[index])
        if entry.reason.source == Source.SKIP:  # a checker moves bounds over holes by itself
            return
        need = self.origins.need_of(entry.reason, False)
        tag = self._state_unsaid(entry.fact, entry.reason, need)
        if is_failure:
            steps.infer(0, tag)
            return
        roots.split(entry.fact)
        for part in roots.parts:
            steps.infer(steps.atom(part), tag)
