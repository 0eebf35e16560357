"""One engine, and the loop that searches it: propagate, learn, restart, decide."""

import cython
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import (
    ALWAYS,
    NONE,
    Var,
    View,
    at_most,
    guard_literal,
    negated,
    plain,
)
from cython.cimports.fzn_hcsp.learning.analysis import Analysis
from cython.cimports.fzn_hcsp.learning.cycles import CycleFinder
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.types import Relation
from cython.cimports.fzn_hcsp.native import INFINITY, i32, i64, u64, vector
from cython.cimports.fzn_hcsp.posting.loader import load, load_plainly
from cython.cimports.fzn_hcsp.posting.proof_logger import ProofLogger
from cython.cimports.fzn_hcsp.posting.variables import Variables
from cython.cimports.fzn_hcsp.presolve.probing import Prober
from cython.cimports.fzn_hcsp.propagators.late import LatePropagator
from cython.cimports.fzn_hcsp.search.assumptions import Assumptions
from cython.cimports.fzn_hcsp.search.branching.activity import Activity
from cython.cimports.fzn_hcsp.search.branching.boxes import Boxes, is_unbounded
from cython.cimports.fzn_hcsp.search.branching.brancher import Brancher
from cython.cimports.fzn_hcsp.search.branching.phases import Phases
from cython.cimports.fzn_hcsp.search.branching.warm_start import WarmStart
from cython.cimports.fzn_hcsp.search.creep import CreepGuard
from cython.cimports.fzn_hcsp.search.exchange import Exchange
from cython.cimports.fzn_hcsp.search.learning_switch import LearningSwitch
from cython.cimports.fzn_hcsp.search.projection import Projection
from cython.cimports.fzn_hcsp.search.restarts import Restarts
from cython.cimports.fzn_hcsp.search.tree import Tree
from cython.cimports.fzn_hcsp.search.types import Outcome

from fzn_hcsp.model.plan import ASCENDING_CHOICES, DESCENDING_CHOICES, Phase
from fzn_hcsp.model.settings import Settings

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from collections.abc import Callable

LP_STATISTICS = ("lpSolves", "lpPivots", "lpCuts", "lpPrunings", "lpConflicts")
FAILURES_BEFORE_BOXES = cython.declare(i64, 1000)
MAX_DAMPINGS = cython.declare(i64, 20)  # before boxes overrule an annotation
WORK_PER_FAILURE = cython.declare(i64, 50)
MAX_GUESSES = cython.declare(i64, 300)  # then a wide domain is being tried value by value
MAX_SMALL_STEPS = cython.declare(i64, 1000)  # improvements, before the objective is bisected
VISITS_PER_WORK = cython.declare(i64, 16)
SLICES_BEFORE_LP = cython.declare(i64, 40)
SLICES_BEFORE_LP_WITHOUT_COST = cython.declare(i64, 500)  # it can only find conflicts then
SLICES_BEFORE_SYMMETRY = cython.declare(i64, 40)
SLICES_BEFORE_PROBING = cython.declare(i64, 20)  # a shorter search gains nothing from it


@cython.cclass
class Search:
    model: FlatModel
    engine: Engine
    variables: Variables
    analysis: Analysis
    tree: Tree
    activity: Activity
    annotation: Phases
    warm_start: WarmStart  # followed until there is a solution
    boxes: Boxes
    objective_split: Phases | None  # without learning, it stands in for objective probing
    improvements: i64
    branchers: list[Brancher]  # those among them, in the order that they are asked
    creep: CreepGuard
    learning_switch: LearningSwitch | None  # if it never restarts
    projection: Projection
    assumptions: Assumptions
    prober: Prober | None
    lp: LatePropagator | None
    lp_due_at: i64  # the work after which it gets one
    symmetry_due_at: i64  # and that after which it looks for symmetries
    symmetries: i64  # generators that it breaks
    settings: Settings
    exchange: Exchange | None  # of learned clauses, with other processes
    proof_logger: ProofLogger | None  # writes the proof
    shares_bounds: bool  # False if a proof is being written of another search
    cost: View  # the objective, to be minimised
    restarts: Restarts
    learns: bool
    is_exhausted: bool
    model_end: Var  # the variables below it are numbered alike in every search of the model
    fingerprint: i64  # of that numbering
    report: "Callable[[list[object]], None]"
    learned_to_report: i64
    random: u64
    failures: i64
    nogoods: i64
    backjumps: i64

    def __init__(
        self, model: FlatModel, settings: Settings, proof_logger: ProofLogger | None = None
    ) -> None:
        self.model, self.settings = model, settings
        self.engine = Engine()
        self.proof_logger = proof_logger
        self.shares_bounds = proof_logger is not None or not settings.proves
        if settings.proves:
            self.variables = load_plainly(
                model, self.engine, settings, proof_logger or ProofLogger()
            )
        else:
            self.variables = load(model, self.engine, settings)
        self.learns = settings.learning != "none"
        self.random = settings.seed
        self.assumptions = Assumptions(self.engine)
        _plan_branching(self, settings)
        self.restarts = Restarts(model.plan, settings)
        self.activity.is_frozen = self.restarts.alternates
        self.model_end = self.engine.domains.upper.size()
        self.fingerprint = self.variables.fingerprint()
        self.lp_due_at = self.symmetry_due_at = INFINITY
        if settings.takes_any_solution(model.plan):
            self.symmetry_due_at = SLICES_BEFORE_SYMMETRY * settings.slice_work
        if settings.may_strengthen(model.plan):
            self.lp_due_at = _work_before_lp(model, settings)
            self.prober = Prober(self.engine, SLICES_BEFORE_PROBING * settings.slice_work)
        combines: bool = settings.learning == "combine"
        self.analysis = Analysis(self.engine, settings.reduce_interval, combines)
        cycles = None if settings.proves else CycleFinder(self.analysis.inference, combines)
        self.creep = CreepGuard(self.engine, cycles, proof_logger is None, settings)
        if proof_logger is not None:
            proof_logger.note_analysis(self.analysis)
        elif self.restarts.schedule.kind == "none":
            self.learning_switch = LearningSwitch(self.analysis, settings.learning_stretch)

    def work(self) -> i64:
        """Roughly in proportion to time, and the same in every run."""
        steps = self.engine.propagations + self.engine.domains.visits // VISITS_PER_WORK
        return steps + WORK_PER_FAILURE * self.failures + (0 if self.lp is None else self.lp.work)

    def run(self, work: i64, failures: i64) -> i32:
        """Goes on from where it is, for at most about so much more. Returns an `Outcome`."""
        work, failures = self.work() + work, self.failures + failures
        nodes, lp_work = self.tree.nodes, 0 if self.lp is None else self.lp.work
        while not self.is_exhausted:
            is_moving: bool = self.tree.nodes > nodes or self.engine.is_creeping
            is_moving = is_moving or (self.lp is not None and self.lp.work > lp_work)
            if self.proof_logger is not None:
                self.proof_logger.before_propagation()
            if not self.engine.propagate() or _is_in_a_cycle(self):
                self.is_exhausted = not _recover(self)
            elif self.work() >= self.lp_due_at and not (self.tree.floor or self.engine.is_creeping):
                _start_lp(self)
            elif (is_moving and self.work() >= work) or self.failures >= failures:
                return Outcome.PAUSED
            elif self.engine.is_creeping:
                self.creep.bound_trail(self.tree.floor)
            elif self.restarts.conflicts_left <= 0:
                _restart(self)
            elif _decide(self):
                continue
            elif self.assumptions.is_refuted:
                return Outcome.REFUTED
            elif not self.projection.is_repeat(self.tree):
                return Outcome.SOLVED
            else:
                self.projection.blame()
                self.is_exhausted = not _recover(self)
        return Outcome.EXHAUSTED

    def new_variable(self, lo: i64, hi: i64) -> View:
        """At the root. The search will decide it, but no other search knows of it."""
        x = self.engine.new_variable(lo, hi)
        if lo < hi:
            self.activity.adopt(x.var)
        return x

    def attach_lp(self, is_budgeted: bool) -> Brancher | None:
        """At a fixpoint at the root. Returns its brancher, if the search may follow one."""
        from fzn_hcsp.lp.propagator import add_lp
        from fzn_hcsp.search.branching.pseudo_costs import PseudoCosts

        settings, self.lp_due_at = self.settings, INFINITY
        self.lp = add_lp(self.variables, self.cost.var, is_budgeted, settings.lp_terms)
        is_free: bool = settings.ignores_annotation or settings.is_free(self.model.plan)
        if self.lp is None or not is_free or (settings.all_solutions and not self.model.direction):
            return None
        brancher = PseudoCosts(self.lp)
        self.branchers.insert(self.branchers.index(self.annotation), brancher)
        return brancher

    def rewind(self) -> cython.void:
        """Back to the root, with nothing assumed. Not once a branch has been closed."""
        _go_to_root(self)
        self.assumptions.clear()

    def leave_solution(self) -> cython.void:
        """Closes the branch of the solution in the domains: to list others, or if not learning."""
        d = self.engine.domains
        self.warm_start.is_suspended = True
        if self.model.direction == 0:
            self.is_exhausted = not self.tree.close(self.projection.level())
            return
        self.improvements += 1
        if self.improvements == MAX_SMALL_STEPS and self.objective_split is not None:
            self.branchers.insert(0, self.objective_split)
        values = self.values()
        self.follow(cython.address(values))
        self.tree.goal = at_most(self.cost, d.ub(self.cost) - 1)
        self.is_exhausted = not self.tree.close(d.level())

    def values(self) -> vector[i64]:
        """Of the model's engine variables, at a solution."""
        values = cython.declare(vector[i64])
        for var in range(0, self.model_end, 2):
            values.push_back(self.engine.domains.upper[var])
        return values

    def follow(self, values: cython.pointer[vector[i64]]) -> cython.void:
        self.warm_start.is_suspended = True
        self.activity.follow(values)

    def log_learned(self, count: int, log: "Callable[[str], None]") -> None:
        """Has the first `count` learned constraints written out, in the outputs' names."""
        from fzn_hcsp.learning.description import Wording

        self.report = Wording(self.model.outputs, _views_of_outputs(self), log).write
        self.learned_to_report = min(count, INFINITY)

    def sizes(self) -> dict[str, int]:
        model, variables, clauses = self.model, self.variables, self.engine.clauses
        count: i64 = 0
        clause: i32 = 0
        while clause < clauses.words.size():
            count, clause = count + 1, clause + clauses.length(clause)
        return {
            "variables": model.variables.size(),
            "constraints": model.constraints.size(),
            **variables.census(),
            "engine variables": (self.model_end >> 1) - 1,
            "clauses": count,
            "propagators": self.engine.propagators.size(),
        }

    def statistics(self) -> dict[str, int]:
        d = self.engine.domains
        count = (d.upper.size() >> 1) - 1
        booleans: i32 = 0
        for var in range(2, d.upper.size(), 2):
            booleans += d.root_lb(plain(var)) >= 0 and d.root_ub(plain(var)) <= 1
        inference = self.analysis.inference
        applied = inference.applications
        rules = {f"ruleR{rule}": applied[rule] for rule in range(1, applied.size())}
        return {
            "nodes": self.tree.nodes,
            "failures": self.failures,
            "restarts": self.restarts.count,
            "variables": count,
            "intVariables": count - booleans,
            "boolVariables": booleans,
            "propagators": self.engine.propagators.size(),
            "propagations": self.engine.propagations,
            "peakDepth": self.tree.peak_depth,
            "nogoods": self.nogoods,
            "backjumps": self.backjumps,
            "reductions": self.analysis.database.reductions,
            "dampings": self.creep.dampings,
            "condensations": self.creep.condensations,
            **rules,
            "symmetries": self.symmetries,
            "fallbacks": inference.fallbacks,
            "generalLearned": self.analysis.learned.general_learned,
            **(dict.fromkeys(LP_STATISTICS, 0) if self.lp is None else self.lp.statistics()),
        }


@cython.cfunc
def _views_of_outputs(search: Search) -> dict[int, list[int]]:
    """The engine's variable and offset for each output operand that has one."""
    views = {}
    for output in search.model.outputs:
        for operand in output.operands:
            if search.variables.is_made(operand):
                x = search.variables.view(operand)
                views[operand] = [x.var, x.offset]
    return views


@cython.cfunc
def _plan_branching(search: Search, settings: Settings) -> None:
    model, variables, d = search.model, search.variables, search.engine.domains
    is_listing: bool = settings.all_solutions and model.direction == 0
    shown = [x for output in model.outputs for x in output.operands] if is_listing else []
    search.cost = variables.view(model.objective)
    search.cost = negated(search.cost) if model.direction < 0 else search.cost
    search.warm_start = WarmStart(variables)
    search.projection = Projection(variables, shown)
    search.annotation = Phases(variables, model.plan.phases, model.plan.priorities, settings.seed)
    search.annotation.is_suspended = settings.ignores_annotation
    outputs = Phases(variables, [Phase(shown, "dom_w_deg", "indomain_min")], [], 0)
    if model.direction and not search.learns and settings.may_skip(model.plan):
        split = "indomain_split" if model.direction > 0 else "indomain_reverse_split"
        search.objective_split = Phases(
            variables, [Phase([model.objective], "input_order", split)], [], 0
        )
    # The lines above can make variables, and those below need to know them all.
    search.activity = Activity(d)
    search.activity.prefer(search.cost, d.lb(search.cost))
    for hint in search.warm_start.hints:
        search.activity.prefer(plain(hint.var), hint.lo)
    search.tree = Tree(search.engine, search.activity)
    search.boxes = Boxes(d)
    search.branchers = [search.warm_start, search.annotation, outputs, search.activity]
    if not search.boxes.wide.empty():
        _plan_boxes(search, settings)


@cython.cfunc
def _plan_boxes(search: Search, settings: Settings) -> None:
    """They break an annotation's order. Without -f, only its unbounded variables go before it.

    Even so it gets its chance first, unless it starts from infinity.
    """
    d, plan = search.engine.domains, search.model.plan
    endless = cython.declare(vector[Var])
    waits: bool = len(plan.phases) > 0
    for phase in plan.phases if plan.has_assumed_bounds else []:
        for operand in phase.operands:
            var = search.variables.view(operand).var
            has_no_ub, has_no_lb = is_unbounded(d, var), is_unbounded(d, var ^ 1)
            if has_no_ub or has_no_lb:
                endless.push_back(var & ~1)
            waits &= phase.choice in ASCENDING_CHOICES or not has_no_ub
            waits &= phase.choice in DESCENDING_CHOICES or not has_no_lb
    delay = FAILURES_BEFORE_BOXES if waits else 0
    search.branchers.insert(1 if settings.free_search else 2, search.boxes)
    if plan.has_assumed_bounds:
        search.boxes.start_after(delay if settings.free_search else 0)
    if not (settings.free_search or endless.empty()):
        first = Boxes(d)
        first.wide = endless
        first.start_after(delay)
        search.branchers.insert(1, first)


@cython.cfunc
@cython.exceptval(-1)
def _is_in_a_cycle(search: Search) -> bool:
    if not search.engine.is_creeping:
        return False
    if search.creep.finds_cycle():
        if not search.learns:
            search.engine.require(guard_literal(ALWAYS ^ 1))
        return True
    if search.engine.is_damped:
        search.boxes.start_after(0)
    patience = MAX_DAMPINGS if search.learns else 1  # no restart gets past a closed branch
    if search.creep.dampings >= patience and search.model.plan.has_assumed_bounds:
        _put_boxes_first(search)
    return False


@cython.cfunc
def _put_boxes_first(search: Search) -> None:
    """The annotation has led into a subtree that creeps without end, so its order must give."""
    if search.boxes in search.branchers[search.branchers.index(search.annotation) :]:
        search.branchers.remove(search.boxes)
        search.branchers.insert(1, search.boxes)
        search.boxes.round = search.boxes.failures_left = 0


@cython.cfunc
@cython.exceptval(-1)
def _recover(search: Search) -> bool:
    """Leaves a failure, or else premises that cannot all hold. False if nowhere is left to go."""
    tree, analysis, d = search.tree, search.analysis, search.engine.domains
    search.failures += 1
    is_off: bool = search.learning_switch is not None and search.learning_switch.is_off
    if not search.learns or d.level() == tree.floor or (is_off and d.failed):
        return _backtrack(search)
    analysis.analyse(tree.floor)
    _note_failure(search)
    search.restarts.conflicts_left -= 1
    learned = analysis.learned
    if learned.conflict_level <= tree.floor:
        _note_learned(search)
        return tree.close(learned.conflict_level)
    level = max(learned.asserting_level, tree.floor)
    search.backjumps += level < d.level() - 1
    search.nogoods += 1
    if search.learning_switch is not None:
        search.learning_switch.note_learned(level)
    if search.nogoods <= search.learned_to_report:
        search.report(learned.describe())
    if search.exchange is not None:
        search.exchange.offer(learned)
    tree.back_to(level)
    learned.learn()
    _note_learned(search)
    return True


@cython.cfunc
@cython.exceptval(-1)
def _backtrack(search: Search) -> bool:
    """`_recover`, with no analysis."""
    tree, d = search.tree, search.engine.domains
    d.premises.clear()
    if search.proof_logger is not None:
        search.proof_logger.note_root_failure()
    search.analysis.involved.assign(1, d.refused)
    _note_failure(search)
    if not search.learns or d.level() == tree.floor or search.learning_switch is None:
        return tree.close(d.level() if d.failed or search.learns else search.projection.level())
    tree.flip()
    search.learning_switch.note_flip(d.level())
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(-1)
def _note_learned(search: Search) -> cython.int:
    return 0 if search.proof_logger is None else search.proof_logger.note_learned()


@cython.cfunc
def _note_failure(search: Search) -> cython.void:
    involved = cython.address(search.analysis.involved)
    for brancher in search.branchers:
        cython.cast(Brancher, brancher).note_failure(involved)
    if search.boxes.guesses > MAX_GUESSES:
        search.activity.bisects = True
        if not search.model.plan.has_assumed_bounds:  # or else they have their start
            search.boxes.start_after(0)


@cython.cfunc
def _restart(search: Search) -> None:
    restarts = search.restarts
    search.tree.back_to(search.tree.floor)
    if search.work() >= search.symmetry_due_at and _is_at_root_fixpoint(search):
        _break_symmetries(search)
    if search.prober is not None and _is_at_root_fixpoint(search):
        search.prober.probe()
    if search.exchange is not None and search.tree.floor == 0:
        search.exchange.take_in()
    restarts.begin_run(cython.address(search.random))
    if restarts.alternates:
        search.activity.is_frozen = restarts.is_annotated
        search.annotation.is_suspended = not restarts.is_annotated


@cython.cfunc
@cython.exceptval(-1)
def _is_at_root_fixpoint(search: Search) -> bool:
    engine = search.engine
    if search.tree.floor > 0 or engine.is_creeping:
        return False
    return engine.propagate() and not engine.is_creeping


@cython.cfunc
def _break_symmetries(search: Search) -> None:
    from fzn_hcsp.symmetry.lex_leader import break_symmetries

    d = search.engine.domains
    first = d.upper.size()
    search.symmetry_due_at, search.symmetries = INFINITY, break_symmetries(search.variables)
    for var in range(first, d.upper.size(), 2):
        search.activity.adopt(var)


@cython.cfunc
def _work_before_lp(model: FlatModel, settings: Settings) -> i64:
    if settings.lp != "auto":
        return 0 if settings.lp == "on" else INFINITY
    if model.direction:
        return SLICES_BEFORE_LP * settings.slice_work
    for c in model.constraints:
        if c.relation > Relation.SET_IN:
            return INFINITY  # a global's bits would slow the search for good, and its LP is weak
    return SLICES_BEFORE_LP_WITHOUT_COST * settings.slice_work


@cython.cfunc
def _start_lp(search: Search) -> None:
    """It needs a fixpoint at the root, so this may take two calls."""
    if search.engine.domains.level() > 0:
        _go_to_root(search)
    else:
        search.attach_lp(search.settings.lp == "auto")


@cython.cfunc
def _go_to_root(search: Search) -> cython.void:
    if search.learning_switch is not None:
        search.learning_switch.rewind(search.tree)
    search.tree.back_to(0)


@cython.cfunc
@cython.exceptval(-1)
def _decide(search: Search) -> bool:
    """False if every variable is fixed, or an assumption is false."""
    decision = search.assumptions.choose()
    if search.assumptions.is_refuted:
        return False
    if decision.var == NONE and search.lp is not None and search.lp.step():
        return True
    brancher: Brancher
    for brancher in search.branchers:
        if decision.var == NONE and not brancher.is_suspended:
            decision = brancher.choose()
            if brancher.wants_restart:
                brancher.wants_restart = False
                search.tree.back_to(search.tree.floor)
                return True
    if decision.var == NONE:
        return False
    if search.learning_switch is not None:
        search.learning_switch.before_decision()
    search.creep.bound_trail(search.tree.floor)
    search.analysis.database.reduce_if_due()
    search.tree.descend(decision)
    return True
