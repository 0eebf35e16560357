"""A problem's LP beside all its solutions, in the engine's variables."""

import highspy

from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from fzn_hcsp.model.errors import InputError
from fzn_hcsp.model.settings import Settings
from support.probing import (
    INFINITY,
    engine_solutions,
    in_model,
    lp_probe_module,
    probe_module,
    signed_value,
)

MAX_STEPS = 10_000  # at one node; only an endless loop takes so many


class Relaxed:
    def __init__(self, problem, points=None, **settings):
        """Given some `points`, it enumerates no others."""
        self.problem, self.lp, self.checked = problem, lp_probe_module().LpProbe(), set()
        objective = problem.objective and problem.objective.index
        self.probe = probe_module().Probe(
            read_flatzinc(problem.text.encode(), print),
            Settings(**settings),
            lambda variables: self.lp.relax(variables, objective, problem.goal == "maximize"),
        )
        self.points = engine_solutions(self.probe) if points is None else points

    def check_encoding(self):
        """The LP's own variables lose no solution, and repeat none."""
        problem, found = self.problem, [in_model(self.probe, point) for point in self.points]
        assert len(set(found)) == len(found), problem.text
        assert sorted(set(map(problem.projection, found))) == problem.shown_solutions(), (
            problem.text
        )

    def check_rows(self):
        """The cuts among them, and the objective."""
        rows = {row for row in (*self.lp.rows(), self.lp.objective()) if row[0]}
        for row in rows - self.checked:
            summands, lo, hi = row
            for point in self.points:
                total = sum(coefficient * signed_value(point, var) for var, coefficient in summands)
                holds = (lo == -INFINITY or lo <= total) and (hi == INFINITY or total <= hi)
                assert holds, f"{row} excludes {point}\n{self.problem.text}"
        self.checked |= rows

    def settle(self):
        """Runs the LP and propagation to their fixpoint, checking each cut. False at a failure."""
        for _ in range(MAX_STEPS):
            if not self.probe.propagate():
                return False
            if not self.lp.step():
                return True
            self.check_rows()
        raise AssertionError(f"the LP does not come to rest\n{self.problem.text}")

    def check_root(self):
        """No solution has been pruned."""
        assert self.probe.propagate() or not self.points, self.problem.text
        for var in self.probe.variables():
            taken = {point[var >> 1] for point in self.points}
            now = self.probe.position()
            assert all(self.probe.had(var, value, now) for value in taken), self.problem.text


def optimum_by_highs(problem):
    """Of a problem that has only sums, by HiGHS's own search. None if it has no solution."""
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
        highs.setOptionValue(name, value)
    xs = {x: highs.addIntegral(x.domain[0], x.domain[-1]) for x in problem.variables}
    for constraint in problem.constraints:
        coefficients, terms, limit = constraint.arguments
        total = highs.qsum(a * xs[x] for a, x in zip(coefficients, terms, strict=True))
        highs.addConstr(
            {"int_lin_eq": total == limit, "int_lin_le": total <= limit}[constraint.name]
        )
    getattr(highs, problem.goal)(xs[problem.objective])
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return round(highs.getObjectiveValue())


def relaxed_or_none(problem, **settings):
    """None if it has no columns, or a sum that the solver turns down as too large."""
    try:
        relaxed = Relaxed(problem, **settings)
    except InputError as error:
        if not error.line or "_lin_" not in problem.text.splitlines()[error.line - 1]:
            raise
        return None
    relaxed.check_encoding()
    return relaxed if relaxed.lp.has_columns() else None
