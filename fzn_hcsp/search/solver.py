"""The search loop: propagate, learn, restart, decide."""

import cython
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import (
    NONE,
    Literal,
    View,
    at_most,
    equals,
    negated,
    no_literal,
    plain,
)
from cython.cimports.fzn_hcsp.learning.analysis import Analysis
from cython.cimports.fzn_hcsp.learning.cycles import find_cycle
from cython.cimports.fzn_hcsp.model.model import Model, Solution
from cython.cimports.fzn_hcsp.native import INFINITY, i32, i64, u64, vector
from cython.cimports.fzn_hcsp.posting.loader import load
from cython.cimports.fzn_hcsp.posting.variables import Variables
from cython.cimports.fzn_hcsp.search.activity import Activity
from cython.cimports.fzn_hcsp.search.phases import Phases
from cython.cimports.fzn_hcsp.search.projection import Projection
from cython.cimports.fzn_hcsp.search.tree import Tree
from cython.cimports.fzn_hcsp.search.types import random_below

from fzn_hcsp.model.bounds import close_domains
from fzn_hcsp.model.plan import Phase, RestartSchedule
from fzn_hcsp.model.settings import Settings
from fzn_hcsp.model.truth import check_solution
from fzn_hcsp.search.restarts import run_length

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from collections.abc import Callable

ANNOTATION_SHARE = cython.declare(i64, 4)  # under -f, its runs are this many times shorter


@cython.cclass
class Solver:
    assumed_bounds: bool  # an unbounded variable was confined to ±MAX_VALUE
    model: Model
    engine: Engine
    variables: Variables
    analysis: Analysis
    tree: Tree
    activity: Activity
    annotation: Phases
    outputs: Phases  # when listing solutions, these go before the hidden variables
    projection: Projection
    hints: vector[Literal]  # the warm start, tried first until there is a solution
    next_hint: i64  # trailed
    cost: View  # the objective, to be minimised
    schedule: RestartSchedule
    is_own_schedule: bool
    learns: bool
    alternates: bool  # between the annotation and activity, at each restart
    follows_annotation: bool
    is_at_solution: bool
    is_finished: bool
    report: "Callable[[list[object]], None]"
    lessons_to_report: i64
    random: u64
    until_restart: i64
    failures: i64
    nogoods: i64
    backjumps: i64
    restarts: i64

    def __init__(self, model: Model, settings: Settings) -> None:
        self.assumed_bounds = close_domains(model)
        self.model = model
        self.engine = Engine()
        self.variables = load(model, self.engine, settings)
        self.learns = settings.learning != "none"
        self.random = settings.seed
        _plan_branching(self, settings)
        _plan_restarts(self, settings)
        combines: bool = settings.learning == "combine"
        self.analysis = Analysis(self.engine, settings.reduce_interval, combines)

    def next_solution(self) -> Solution | None:
        """The next distinct, or strictly better, solution; None once there is no other."""
        if self.is_at_solution:
            self.is_at_solution = False
            self.is_finished = not _leave_solution(self)
        if self.is_finished or not _search(self):
            self.is_finished = True
            return None
        self.is_at_solution = True
        solution = self.variables.solution()
        check_solution(self.model, solution)
        return solution

    def log_learned(self, count: int, log: "Callable[[str], None]") -> None:
        """Has the first `count` learned constraints written out, in the outputs' names."""
        from fzn_hcsp.learning.wording import Wording

        self.report = Wording(self.model.outputs, _views_of_outputs(self), log).write
        self.lessons_to_report = min(count, INFINITY)

    def statistics(self) -> dict[str, int]:
        d = self.engine.domains
        count = (d.upper.size() >> 1) - 1
        booleans: i32 = 0
        for var in range(2, d.upper.size(), 2):
            booleans += d.root_lb(plain(var)) >= 0 and d.root_ub(plain(var)) <= 1
        inference = self.analysis.inference
        rules = {f"ruleR{rule}": inference.applications[rule] for rule in range(1, 10)}
        return {
            "nodes": self.tree.nodes,
            "failures": self.failures,
            "restarts": self.restarts,
            "variables": count,
            "intVariables": count - booleans,
            "boolVariables": booleans,
            "propagators": self.engine.propagators.size(),
            "propagations": self.engine.propagations,
            "peakDepth": self.tree.peak_depth,
            "nogoods": self.nogoods,
            "backjumps": self.backjumps,
            **rules,
            "fallbacks": inference.fallbacks,
            "generalLearned": self.analysis.lesson.general_learned,
        }


@cython.cfunc
def _views_of_outputs(solver: Solver) -> dict[int, list[int]]:
    """The engine's variable and offset for each output operand that has one."""
    views = {}
    for output in solver.model.outputs:
        for operand in output.operands:
            if solver.variables.is_made(operand):
                x = solver.variables.view(operand)
                views[operand] = [x.var, x.offset]
    return views


@cython.cfunc
def _plan_branching(solver: Solver, settings: Settings) -> None:
    model, variables, d = solver.model, solver.variables, solver.engine.domains
    is_listing: bool = settings.all_solutions and model.direction == 0
    shown = [x for output in model.outputs for x in output.operands] if is_listing else []
    solver.cost = variables.view(model.objective)
    solver.cost = negated(solver.cost) if model.direction < 0 else solver.cost
    for operand, value in model.plan.warm_start:
        solver.hints.push_back(equals(variables.view(operand), value))
    solver.projection = Projection(variables, shown)
    solver.annotation = Phases(variables, model.plan.phases, settings.seed)
    solver.outputs = Phases(variables, [Phase(shown, "dom_w_deg", "indomain_min")], 0)
    # The lines above can make variables, and those below need to know them all.
    solver.activity = Activity(d)
    solver.activity.prefer(solver.cost, d.lb(solver.cost))
    for hint in solver.hints:
        solver.activity.prefer(plain(hint.var), hint.lo)
    solver.tree = Tree(solver.engine, solver.activity)
    solver.follows_annotation = True


@cython.cfunc
def _plan_restarts(solver: Solver, settings: Settings) -> None:
    plan = solver.model.plan
    solver.alternates = settings.free_search and len(plan.phases) > 0
    solver.schedule = RestartSchedule("luby", settings.restart_scale)
    solver.is_own_schedule = settings.free_search or not (plan.restarts or plan.phases)
    if not solver.is_own_schedule:
        solver.schedule = plan.restarts or RestartSchedule("none")
    solver.until_restart = run_length(solver.schedule, 1)


@cython.cfunc
@cython.exceptval(-1)
def _search(solver: Solver) -> bool:
    """Runs until every variable is fixed to a new solution, or else returns False."""
    is_stuck: bool
    while True:
        if not solver.engine.propagate():
            is_stuck = True
        elif solver.engine.is_creeping:
            is_stuck = solver.analysis.combines and find_cycle(solver.analysis.inference)
        elif solver.until_restart <= 0:
            _restart(solver)
            continue
        elif _decide(solver):
            continue
        elif solver.projection.is_repeat(solver.tree):
            solver.projection.blame()
            is_stuck = True
        else:
            return True
        if is_stuck and not _recover(solver):
            return False


@cython.cfunc
@cython.exceptval(-1)
def _recover(solver: Solver) -> bool:
    """Leaves a failure, or else premises that cannot all hold. False if nowhere is left to go."""
    tree, analysis, d = solver.tree, solver.analysis, solver.engine.domains
    solver.failures += 1
    if not solver.learns or d.level() == tree.floor:
        d.premises.clear()
        analysis.involved.assign(1, d.refused)
        _note_failure(solver)
        return tree.close(d.level() if d.failed or solver.learns else solver.projection.level())
    analysis.analyse(tree.floor)
    _note_failure(solver)
    solver.until_restart -= 1
    lesson = analysis.lesson
    if lesson.conflict_level <= tree.floor:
        return tree.close(lesson.conflict_level)
    level = max(lesson.asserting_level, tree.floor)
    solver.backjumps += level < d.level() - 1
    solver.nogoods += 1
    if solver.nogoods <= solver.lessons_to_report:
        solver.report(lesson.describe())
    tree.back_to(level)
    lesson.learn()
    return True


@cython.cfunc
def _note_failure(solver: Solver) -> cython.void:
    involved = cython.address(solver.analysis.involved)
    if not (solver.alternates and solver.follows_annotation):
        solver.activity.bump(involved)
    solver.annotation.note_failure(involved)
    solver.outputs.note_failure(involved)


@cython.cfunc
def _restart(solver: Solver) -> None:
    solver.restarts += 1
    solver.tree.back_to(solver.tree.floor)
    if not solver.alternates:
        solver.until_restart = run_length(solver.schedule, solver.restarts + 1)
    else:
        solver.follows_annotation = not solver.follows_annotation
        solver.until_restart = run_length(solver.schedule, solver.restarts // 2 + 1)
        if solver.follows_annotation:
            solver.until_restart = solver.until_restart // ANNOTATION_SHARE + 1
    if solver.is_own_schedule:  # a little jitter, through which the seed varies the search
        spread = solver.until_restart // 8 + 1
        solver.until_restart += random_below(cython.address(solver.random), spread)


@cython.cfunc
def _decide(solver: Solver) -> bool:
    """False if every variable is fixed."""
    decision = _choose_hint(solver)
    if decision.var == NONE and solver.follows_annotation:
        decision = solver.annotation.choose()
    if decision.var == NONE:
        decision = solver.outputs.choose()
    if decision.var == NONE:
        decision = solver.activity.choose()
    if decision.var == NONE:
        return False
    solver.analysis.database.reduce_if_due()
    solver.tree.descend(decision)
    return True


@cython.cfunc
def _choose_hint(solver: Solver) -> Literal:
    d = solver.engine.domains
    while solver.next_hint < solver.hints.size():
        hint = solver.hints[solver.next_hint]
        if d.width(hint.var) > 0 and d.has(plain(hint.var), hint.lo):
            return hint
        d.save(cython.address(solver.next_hint))
        solver.next_hint += 1
    return no_literal()


@cython.cfunc
def _leave_solution(solver: Solver) -> bool:
    tree, d = solver.tree, solver.engine.domains
    solver.hints.clear()
    if solver.model.direction == 0:
        return tree.close(solver.projection.level())
    tree.goal = at_most(solver.cost, d.ub(solver.cost) - 1)
    solver.activity.follow_solution()
    if not solver.learns:
        return tree.close(d.level())
    tree.back_to(0)
    solver.engine.require(tree.goal)
    return True
