"""One run of `hcsp explain`, from a problem to a report."""

from collections.abc import Callable

from fzn_hcsp.explain.names import ConstraintName, UserNames, VariableName
from fzn_hcsp.explain.optimum import better_than, find_optimum
from fzn_hcsp.explain.pipeline import Explainer
from fzn_hcsp.explain.problem import Problem
from fzn_hcsp.explain.report import Report, worded
from fzn_hcsp.search.deadline import OutOfTime

CUT_SHORT = "stopped early. This is valid, but may have more in it than it needs."
CONFINED = "unbounded integers were limited to -2^60..2^60, and the answer may rest on that."


def inquire(
    problem: Problem,
    names: UserNames,
    mode: str | None,
    poll: Callable[[], None],
    progress: Callable[[str], None],
) -> Report:
    """With no mode of minimisation, finds just a conflicting set. `poll` raises OutOfTime."""
    report = Report(names=names, is_conflict=mode is None)
    explainer = Explainer(problem, poll, progress)
    try:
        if problem.model.direction:
            progress("optimising")
            report.objective = find_optimum(explainer.oracle)
            explainer.accept_refutation()
        elif explainer.is_satisfiable():
            report.status = "satisfiable"
        if explainer.best and explainer.oracle.assumed_bounds:
            report.notes.append(CONFINED)
        if report.objective is not None:
            names.constraints.append(_goal(problem, names, report.objective))
            problem = better_than(problem, report.objective)
            explainer = Explainer(problem, poll, progress)
            explainer.accept_refutation()
        if mode is None:
            explainer.find_conflict()
        else:
            explainer.find_steps(mode)
        report.is_finished = True
    except OutOfTime:
        report.notes += [CUT_SHORT] if explainer.best else []
    if explainer.best is not None:
        report.status = "unsatisfiable" if report.objective is None else "optimal"
        report.steps = worded(explainer.best, problem, names)
    report.domains = {x: problem.domain(x) for x in problem.variables}
    return report


def _goal(problem: Problem, names: UserNames, best: int) -> ConstraintName:
    objective = names.variables.get(problem.model.objective, VariableName("objective"))
    test = "<" if problem.model.direction > 0 else ">"
    return ConstraintName(f"{objective.name} {test} {objective.value(best)}", "a better solution")
