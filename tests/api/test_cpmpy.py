"""The CPMpy solver, against CPMpy's own evaluation of each expression on every assignment."""

import doctest
import importlib
import os
import sys
from itertools import product

import pytest

from support.commands import HCSP, ROOT, run

cp = pytest.importorskip("cpmpy")
CPM_hcsp = importlib.import_module("fzn_hcsp.cpmpy").CPM_hcsp
explain = importlib.import_module("cpmpy.tools.explain")
argval = cp.expressions.utils.argval
ExitStatus = cp.solvers.solver_interface.ExitStatus
NotSupportedError = cp.exceptions.NotSupportedError

X, Y, Z = cp.intvar(-1, 2, shape=3, name=("x", "y", "z"))
P = cp.boolvar(name="p")


class Between(cp.expressions.globalconstraints.GlobalConstraint):
    """A user's own global, whose decomposition has variables that its arguments do not fix."""

    def __init__(self, *arguments):
        super().__init__("between", arguments)

    def decompose(self):
        low, middle, high = self.args
        copy, spare = cp.intvar(-9, 9, shape=2)
        return [low < copy, copy < high], [copy == middle, spare >= 0]

    def value(self):
        low, middle, high = map(argval, self.args)
        return low < middle < high


ARCS = [("a", 0, "a"), ("a", 1, "b"), ("b", 2, "a"), ("b", -1, "b")]
DIAGRAM = [("r", 0, "a"), ("r", 1, "b"), ("a", 2, "t"), ("b", 0, "t"), ("b", 1, "t")]
# Each is given `x`, which is a variable or else an expression that may be undefined.
CONSTRAINTS = {
    "logic": lambda x: ((x > Y) | ~P).implies((Y != Z) & (x <= 0)),
    "sums": lambda x: 2 * x - 3 * Y + P == -Z + abs(x - Y),
    "products": lambda x: x * Y >= Z**3,
    "div": lambda x: (3 * x) // Y == Z,
    "mod": lambda x: (5 * x) % (Y - Z) < P,
    "extrema": lambda x: cp.min([x, Y, 1]) + 1 == cp.max([Z, P]),
    "element": lambda x: cp.Element([x, 1, Z], Y) == 1 if x is X else cp.Element([Y, 1], x) == Z,
    "element of conditions": lambda x: cp.Element([P, Y > 0], x) == 0,
    "nd_element": lambda x: cp.cpm_array([[1, Z], [P, 0]])[x, Y] == 0,
    "count": lambda x: cp.Count([x, Y, 1], Z) == 1,
    "among": lambda x: cp.Among([x, Y, Z], [0, 2]) == 2,
    "nvalue": lambda x: cp.NValue([x, Y, Z]) == 2,
    "nvalue_except": lambda x: cp.NValueExcept([x, Y, Z], 0) == 2,
    "xor": lambda x: cp.Xor([x > 0, P, True, Y == Z]),
    "ite": lambda x: cp.IfThenElse(P, x > 0, Y < Z),
    "indomain": lambda x: cp.InDomain(x + Y, [-2, 0, 1]),
    "alldifferent": lambda x: cp.AllDifferent(x, Y, Z, 0),
    "except 0": lambda x: cp.AllDifferentExcept0(x, Y, Z),
    "except n": lambda x: cp.AllDifferentExceptN([x, Y, Z], [1, 2]),
    "allequal": lambda x: cp.AllEqual(x, Y, Z),
    "allequal_except_n": lambda x: cp.AllEqualExceptN([x, Y, Z], 0),
    "circuit": lambda x: cp.Circuit(x, Y, Z),
    "inverse": lambda x: cp.Inverse([x, Y], [Z, P]),
    "table": lambda x: cp.Table([x, Y, P], [[0, 1, 1], [2, 2, 0], [5, 0, 0]]),
    "negative_table": lambda x: cp.NegativeTable([x, Y], [[0, 1], [2, 2]]),
    "short_table": lambda x: cp.ShortTable([x, Y, Z], [["*", 1, "*"], [1, "*", 2]]),
    "regular": lambda x: cp.Regular([x, Y, Z], ARCS, "a", ["b"]),
    "mdd": lambda x: cp.MDD([x, Y], DIAGRAM),
    "precedence": lambda x: cp.Precedence([x, Y, Z], [1, 0, 2]),
    "gcc": lambda x: cp.GlobalCardinalityCount([x, Y], [0, 1], [Z, P]),
    "closed gcc": lambda x: cp.GlobalCardinalityCount([x, Y], [0, 1], [Z, P], closed=True),
    "increasing": lambda x: cp.Increasing(x, Y, Z),
    "lex_less": lambda x: cp.LexLess([x, Y], [Z, P]),
    "lex_lesseq": lambda x: cp.LexLessEq([x, Y], [Z, P]),
    "lex_chain": lambda x: cp.LexChainLess([[x, 0], [Y, P], [Z, 1]]),
    "cumulative": lambda x: cp.Cumulative([x, 0], [Y, 2], None, [Z, 1], 2),
    "cumulative with ends": lambda x: cp.Cumulative([x, 0], [1, Y], [Z, 2], 1, 1 + P),
    "cumulative_optional": lambda x: cp.CumulativeOptional(
        [x, 0], [Y, 2], None, [Z, 1], 1, [P, True]
    ),
    "no_overlap": lambda x: cp.NoOverlap([x, 0], [Y, 2]),
    "no_overlap_optional": lambda x: cp.NoOverlapOptional([x, 0], [Y, 2], [Z, 2], [P, True]),
    "reservoir": lambda x: cp.Reservoir([x, Y, Z], [2, -1, -2], -1, 1),
    "a user's own": lambda x: Between(Y, x, Z),
}


def points_where(constraint):
    found = []
    for point in product(range(-1, 3), range(-1, 3), range(-1, 3), (False, True)):
        X._value, Y._value, Z._value, P._value = point
        if argval(constraint):
            found.append(point)
    return found


def solutions_of(constraint):
    found = []
    model = cp.Model(constraint, X + Y + Z + P < 99)
    model.solveAll("hcsp", lambda: found.append(tuple(x.value() for x in (X, Y, Z, P))))
    return sorted(found)


@pytest.mark.parametrize("x", [X, X // Z], ids=["total", "partial"])
@pytest.mark.parametrize("name", CONSTRAINTS)
def test_each_constraint_in_each_context(name, x):
    constraint = CONSTRAINTS[name](x)
    assert 0 < len(points_where(constraint)) < 128
    for whole in constraint, cp.expressions.core.Operator("not", [constraint]), P == constraint:
        assert solutions_of(whole) == points_where(whole), whole


def test_one_solver_follows_its_constraints_and_objectives():
    solver = cp.SolverLookup.get("hcsp")
    solver += X + Y == 2
    solver.maximize(X)
    assert solver.solve() is True and (X.value(), solver.objective_value()) == (2, 2)
    solver += [X != 2, P == (Z > X)]
    solver.minimize(X - Z)
    assert solver.solve() and solver.status().exitstatus == ExitStatus.OPTIMAL
    assert (X.value(), Z.value(), solver.objective_value()) == (0, 2, -2) and P.value() is True
    solver += False
    assert solver.solve() is False and solver.status().exitstatus == ExitStatus.UNSATISFIABLE
    assert (X.value(), solver.objective_value(), solver.get_core()) == (None, None, [])


def test_a_core_holds_the_users_own_assumptions():
    solver = CPM_hcsp(cp.Model(P | (X > 1)))
    assumed = [Y > 0, ~P, X < 1]
    assert not solver.solve(assumptions=iter(assumed), minimal_core=True)
    assert sorted(map(id, solver.get_core())) == sorted(map(id, assumed[1:]))
    assert solver.solve(assumptions=assumed[:2]) and X.value() == 2
    with pytest.raises(ValueError, match="only after"):
        solver.get_core()


def test_a_hint_replaces_the_last():
    xs = cp.intvar(0, 9, shape=(2, 2))
    solver = CPM_hcsp(cp.Model(cp.AllDifferent(xs)))
    for hint in [[7, 3], [5, 1]], [[2, 8], [0, 4]]:
        solver.solution_hint(xs, hint)
        assert solver.solve() and xs.value().tolist() == hint
    with pytest.raises(ValueError, match="4 variables cannot take 1 values"):
        solver.solution_hint(xs, [1])


def test_listing_leaves_the_solver_as_it_was():
    solver = CPM_hcsp(cp.Model(X < Y))
    for options, count, status in [
        ({"solution_limit": 2}, 2, ExitStatus.FEASIBLE),
        ({"assumptions": [X == 2]}, 0, ExitStatus.UNSATISFIABLE),
        ({"seed": 3}, 6, ExitStatus.OPTIMAL),
    ]:
        assert (solver.solveAll(**options), solver.status().exitstatus) == (count, status)
    solver.minimize(Y - X)
    assert (solver.solveAll(), solver.objective_value()) == (3, 1)
    assert solver.solveAll(assumptions=[X == 2]) == 0


def test_display_shows_the_improvements():
    shown = []
    model = cp.Model(X < Y, maximize=X)
    assert model.solve("hcsp", display=lambda: shown.append(X.value()))
    assert shown == sorted(set(shown)) and shown[-1] == 1


def test_a_direct_constraint_calls_the_library():
    direct = cp.DirectConstraint("bin_packing", ([X, Y, Z], [2, 1, 1], [2, 2]))
    assert cp.Model(direct).solveAll("hcsp") == 2
    assert cp.Model(cp.DirectConstraint("value_precede", (0, 1, [X]))).solveAll("hcsp") == 3
    with pytest.raises(NotSupportedError, match="inside another"):
        cp.Model(P | direct).solve("hcsp")


def test_what_is_refused():
    with pytest.raises(NotSupportedError, match="FloatSum"):
        CPM_hcsp().minimize(cp.FloatSum([0.5], [X]))
    with pytest.raises(ValueError, match="no subsolvers"):
        cp.SolverLookup.get("hcsp:fast")
    with pytest.raises(ValueError, match="must be positive"):
        CPM_hcsp().solve(time_limit=0)
    with pytest.raises(TypeError, match="num_search_workers"):
        CPM_hcsp().solve(num_search_workers=2)


def test_the_explanation_tools_run():
    soft = [X < Y, Z >= 0, cp.AllEqual(X, Y, Z), Y < X]
    conflicts = [{0, 2}, {0, 3}, {2, 3}]

    def places(found):
        return {index for index, c in enumerate(soft) if any(c is other for other in found)}

    for tool in explain.mus, explain.quickxplain, explain.mus_naive, explain.mus_native:
        assert places(tool(soft, solver="hcsp")) in conflicts, tool
    lightest = explain.optimal_mus(soft, weights=[5, 1, 1, 1], solver="hcsp", hs_solver="hcsp")
    assert places(lightest) == {2, 3}
    assert places(explain.mcs(soft, solver="hcsp")) in conflicts
    listed = explain.marco(soft, solver="hcsp", map_solver="hcsp", return_mcs=False)
    assert sorted(sorted(places(found)) for _, found in listed) == list(map(sorted, conflicts))


def test_the_manual():
    page = ROOT / "docs" / "reference" / "cpmpy.md"
    failed, tried = doctest.testfile(str(page), module_relative=False)
    assert failed == 0 < tried


def test_an_older_cpmpy_is_refused():
    script = "import cpmpy; cpmpy.__version__ = '1.0.0'; import fzn_hcsp.cpmpy"
    assert "needs CPMpy 1.1.1 or later, not 1.0.0" in run(sys.executable, "-c", script).stderr


def test_the_route_through_minizinc(tmp_path):
    if not cp.SolverLookup.lookup("minizinc").supported():
        pytest.skip("needs MiniZinc 2.8.2")
    run(HCSP, "register", "--dir", tmp_path, check=True)
    script = """import cpmpy as cp
xs = cp.intvar(0, 5, shape=3)
model = cp.Model(cp.AllDifferent(xs), cp.Increasing(xs), maximize=cp.sum(xs))
print(model.solve(solver="minizinc:hcsp-py"), xs.value())"""
    result = run(sys.executable, "-c", script, env={**os.environ, "MZN_SOLVER_PATH": str(tmp_path)})
    assert result.stdout == "True [3 4 5]\n", result.stderr
