"""Small models over wide and unbounded variables: the status, within a count of work."""

from itertools import count

import pytest

from fzn_hcsp.flat_solver import FlatSolver
from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from fzn_hcsp.model.settings import LEARNING_MODES, Settings
from support.commands import FZN_HCSP, run, write_model
from support.running import solve, work_of
from support.transcript import UNKNOWN, UNSATISFIABLE

MAX_WORK = 5_000_000
LARGEST = 2**60
WIDE = "1..1000000000"


def model(variables, constraints, goal="satisfy"):
    """`variables` has the names by domain; `constraints` is separated by semicolons."""
    items = [
        f"var {domain}: {name} :: output_var"
        for domain, names in variables.items()
        for name in names
    ]
    items += [f"constraint {call}" for call in constraints.split(";") if call]
    return "".join(f"{item};\n" for item in [*items, f"solve {goal}"])


def in_order(names, choice="indomain_min"):
    return f":: int_search([{', '.join(names)}], input_order, {choice}, complete)"


def outcome(text, **settings):
    """The status, and then the last objective, or else the number of solutions."""
    flat, polls = read_flatzinc(text.encode(), pytest.fail), count()
    solver = FlatSolver(flat, Settings(**{"shows_improvements": False, **settings}))

    def poll():
        assert next(polls) < 2000 and work_of(solver.statistics()) < MAX_WORK, "it stalls"

    solver.set_poll(poll)
    found = []
    while (solution := solver.next_solution()) is not None:
        found.append(solution.value(flat.objective))
        if not flat.direction and not settings.get("all_solutions"):
            return "satisfied", 1
        poll()
    figure = found[-1] if found and flat.direction else len(found)
    if solver.is_conclusive():
        return "complete", figure
    return ("unbounded", None) if solver.is_unbounded else ("withheld", figure)


SATISFIABLE = {
    "a divisor that creeps": model(
        {"1..2": "k", "500000..1999999": "xy"},
        "int_lin_le([1, -1000000], [y, k], -1); int_lt(x, y); int_mod(y, x, 0)",
        f"{in_order('kxy')} satisfy",
    ),
    "a difference of squares": model(
        {"int": "xypq"},
        "int_lt(0, y); int_times(x, x, p); int_times(y, y, q); int_lin_eq([1, -1], [p, q], 2019)",
    ),
    "an annotation with no end": model(
        {"int": "xyzpqr"},
        "int_lt(0, x); int_lt(x, y); int_lt(y, z);"
        "int_times(x, x, p); int_times(y, y, q); int_times(z, z, r); int_plus(p, q, r)",
        f"{in_order('xyz')} satisfy",
    ),
    "an annotation whose first choice has no end": model(
        {"1..2": "k", "int": "xypqr"},
        "int_lt(0, x); int_lt(0, y); int_times(x, x, p); int_times(y, y, q); int_times(k, q, r);"
        "int_plus(r, 1, p)",
        f"{in_order('k')} satisfy",
    ),
    "a quotient and its remainder": model(
        {"int": "xy"}, "int_div(x, y, 17); int_mod(x, y, 5); int_plus(x, y, 1985)"
    ),
    "a wide domain, value by value": model(
        {"-1000000..1000000": "x", "-1000000..1000001": "r"},
        "int_mod(x, x, r); int_lin_eq([3, 1], [r, x], -3)",
    ),
    "a modular inverse": model(
        {WIDE: "x", "int": "p"}, "int_times(x, 12345, p); int_mod(p, 1000000007, 1)"
    ),
}
UNSATISFIABLE_MODELS = {
    "a cycle": model({"int": "xyz"}, "int_lt(x, y); int_lt(y, z); int_lt(z, x)"),
    "a product below its factor": model({WIDE: "xyp"}, "int_times(x, y, p); int_lt(p, x)"),
    "a quotient above its dividend": model({WIDE: "xyq"}, "int_div(x, y, q); int_lt(x, q)"),
    "a magnitude below its number": model({"int": "xm"}, "int_abs(x, m); int_lt(m, x)"),
    "remainders that clash": model({"int": "x"}, "int_mod(x, 4, 1); int_mod(x, 6, 2)"),
    "odd and even": model(
        {"int": "xyz"}, "int_lin_eq([1, -2], [x, y], 0); int_lin_eq([1, -2], [x, z], 1)"
    ),
    "a square below its root": model({"int": "xp"}, "int_times(x, x, p); int_lt(p, x)"),
    "a parabola above 0": model({"int": "xp"}, "int_times(x, x, p); int_plus(p, x, -1)"),
    "a contradiction beside a product": model(
        {"1..2": "abc", "int": "xyp"},
        "int_ne(a, b); int_ne(b, c); int_ne(a, c); int_times(x, y, p); int_le(a, p)",
    ),
}
OPTIMA = {
    "congruences": (
        model(
            {"int": "t"},
            "int_le(0, t); int_mod(t, 1009, 5); int_mod(t, 1013, 7); int_mod(t, 1019, 11)",
            "minimize t",
        ),
        next(t for t in count(5, 1009) if t % 1013 == 7 and t % 1019 == 11),
    ),
    "an annotation from the wrong end": (
        model(
            {WIDE: "xy"}, "int_lin_le([2, 1], [x, y], 1500000000)", f"{in_order('xy')} maximize x"
        ),
        749999999,
    ),
    "a greatest common divisor": (
        model({"int": "g"}, "int_mod(1234567890, g, 0); int_mod(987654320, g, 0)", "maximize g"),
        10,
    ),
    "the least solution of an equation": (
        model(
            {"int": "xyabs"},
            "int_lin_eq([1234567, 7654321], [x, y], 1); int_abs(x, a); int_abs(y, b);"
            "int_plus(a, b, s)",
            "minimize s",
        ),
        4126985,
    ),
    "a parabola": (
        model({"int": "xyp"}, "int_plus(x, y, 100); int_times(x, y, p)", "maximize p"),
        2500,
    ),
    "a cube that could leave the range": (
        model({WIDE: "x", "int": "p"}, "int_pow(x, 3, p); int_le(1000, p)", "minimize x"),
        10,
    ),
    "a bounded objective": (model({"0..5": "a", "int": "b"}, "int_le(0, b)", "maximize a"), 5),
}


@pytest.mark.parametrize("learning", LEARNING_MODES)
@pytest.mark.parametrize("name", SATISFIABLE)
def test_a_solution_is_found(name, learning):
    assert outcome(SATISFIABLE[name], learning=learning) == ("satisfied", 1)


@pytest.mark.parametrize("learning", ["combine", "clauses"])
def test_a_wide_domain_is_bisected_once_its_values_keep_failing(learning):
    text = model(
        {"int": "xy", "bool": "pq"},
        "int_lin_eq_imp([1, 1], [x, y], 1000001, p); int_lin_eq_imp([1, -1], [x, y], 2, p);"
        "int_lin_eq_imp([1, 1], [x, y], 3000000, q); int_lin_eq_imp([1, -1], [x, y], 400, q);"
        "bool_clause([p, q], [])",
    )
    assert outcome(text, learning=learning) == ("satisfied", 1)


@pytest.mark.parametrize("learning", LEARNING_MODES)
@pytest.mark.parametrize("name", UNSATISFIABLE_MODELS)
def test_a_refutation_holds_of_all_integers(name, learning):
    assert outcome(UNSATISFIABLE_MODELS[name], learning=learning) == ("complete", 0)


@pytest.mark.parametrize("free_search", [False, True])
@pytest.mark.parametrize("name", OPTIMA)
def test_an_optimum_holds_of_all_integers(name, free_search):
    text, best = OPTIMA[name]
    assert outcome(text, free_search=free_search) == ("complete", best)


def test_an_objective_does_not_creep_without_learning():
    text, best = OPTIMA["an annotation from the wrong end"]
    assert outcome(text, learning="none") == ("complete", best)
    assert solve(text, 1500, learning="none").objectives == list(range(1, 1501))


@pytest.mark.parametrize(
    ("constraints", "solutions"),
    [
        ("int_plus(x, y, 35); int_lin_eq([2, 4], [x, y], 94); int_eq(z, 0)", 1),
        ("int_times(x, x, y); int_lin_eq([1, -5], [y, x], -6); int_eq(z, 0)", 2),
        ("int_pow(x, 3, y); int_times(x, x, z); int_lin_eq([1, -6, 11], [y, z, x], 6)", 3),
        ("int_lt(0, x); int_lt(0, y); int_times(x, y, z); int_plus(x, y, z)", 1),
    ],
)
def test_a_list_holds_of_all_integers(constraints, solutions):
    text = model({"int": "xyz"}, constraints)
    assert outcome(text, all_solutions=True) == ("complete", solutions)


def test_an_objective_that_reaches_the_edge_is_not_optimal_there():
    """No ray is found through a set."""
    text = model({"int": "x"}, "set_in_reif(x, {5, 7}, false)", "maximize x")
    assert outcome(text) == ("withheld", LARGEST)


def test_an_optimum_beyond_the_range_is_neither_claimed_nor_called_unbounded():
    text = model({"int": "x", f"0..{10**18}": "y"}, "int_lin_le([1, -3], [x, y], 0)", "maximize x")
    assert outcome(text) == ("withheld", LARGEST)


@pytest.mark.parametrize("bound", ["int_le(x, 50000)", "int_ne(x, 0)"])
def test_an_unbounded_variable_leaves_the_annotation_on_another_its_order(bound):
    """Thousands of values of `x` fail, and `y` is large wherever `x` is small."""
    text = model(
        {"int": "xypr"},
        f"{bound}; int_le(1, x); int_times(x, x, p); int_mod(p, 101, r); int_mod(x, 1009, r);"
        "int_lin_le([-1, -1], [x, y], -50000)",
        f"{in_order('x')} maximize x",
    )
    found = solve(text, 30, learning="clauses")
    assert found.objectives == [x for x in range(1, 50001) if x * x % 101 == x % 1009][:30]
    assert found.statistics["failures"] > 1000


@pytest.mark.parametrize("flags", [[], ["-a"], ["-f", "-p", "2"]])
@pytest.mark.parametrize(
    ("text", "verdict", "solutions", "warning"),
    [
        (model({"int": "x"}, "", "maximize x"), "=====UNBOUNDED=====", 0, ""),
        (OPTIMA["a bounded objective"][0], "==========", 1, ""),
        (UNSATISFIABLE_MODELS["odd and even"], UNSATISFIABLE, 0, ""),
        (
            model({"int": "xy"}, f"int_le({10**18}, x); int_lin_le([2, -1], [x, y], 0)"),
            UNKNOWN,
            0,
            "there may be one beyond",
        ),
    ],
    ids=["unbounded", "optimal", "unsatisfiable", "withheld"],
)
def test_the_command_prints_the_status(tmp_path, text, verdict, solutions, warning, flags):
    result = run(FZN_HCSP, *flags, write_model(tmp_path, text))
    assert result.stdout.splitlines()[-1] == verdict
    assert min(result.stdout.count("----------"), 1) == solutions
    assert warning in result.stderr and bool(warning) == bool(result.stderr)
