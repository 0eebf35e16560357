"""The checker's reasoning about one constraint, against enumeration and against the propagators."""

import operator

import pytest
from drcp_text import accepts, checker_of, inference

from support.generators import HugeValues, SmallValues, seeded, single_constraint
from support.harness import dives
from support.oracle import BUILTINS
from support.probing import open_probe
from support.problem import Problem

TESTS = {">=": operator.ge, "<=": operator.le, "==": operator.eq, "!=": operator.ne}


def random_atom(rng, problem):
    variable = rng.choice(problem.variables)
    value = rng.choice(variable.domain) + rng.choice((0, 0, 0, 0, 1, -1))
    return variable.name, rng.choice(list(TESTS)), value


def is_true(atom, point):
    name, test, value = atom
    return TESTS[test](point[int(name[1:])], value)


@pytest.mark.parametrize("name", BUILTINS)
def test_an_inference_is_accepted_exactly_if_enumeration_confirms_it(name):
    answers = set()
    for rng in seeded(f"inferences {name}", 24):
        problem = single_constraint(name, rng, rng.choice((SmallValues, SmallValues, HugeValues)))
        check, solutions = checker_of(problem.text), problem.solutions()
        for _ in range(12 if problem.variables else 0):
            premises = [random_atom(rng, problem) for _ in range(rng.randint(0, 4))]
            conclusion = random_atom(rng, problem) if rng.random() < 0.7 else None
            left = (point for point in solutions if all(is_true(p, point) for p in premises))
            follows = all(conclusion and is_true(conclusion, point) for point in left)
            message = problem.text + inference(premises, conclusion)
            assert accepts(check, premises, conclusion) == follows, message
            answers.add(follows)
    assert answers == {False, True}


def test_range_atoms_are_assumed_and_entailed_as_enumeration_says():
    domain = {*range(4), *range(6, 14), 16}
    check = checker_of(f"var {domain}: x; var 0..1: y; constraint int_le(1, y); solve satisfy;")
    answers = set()
    for rng in seeded("ranges", 300):
        atoms, kept = [], []
        for _ in range(rng.randint(2, 5)):
            lo, test = rng.randint(-1, 15), rng.choice(("inside", "outside", "outside"))
            hi = lo + rng.randint(-1, 12 if test == "inside" else 4)
            atoms.append(("x", test, f"{lo} {hi}"))
            kept.append({value for value in domain if (lo <= value <= hi) == (test == "inside")})
        follows = set.intersection(*kept[:-1]) <= kept[-1]
        assert accepts(check, atoms[:-1], atoms[-1]) == follows, atoms
        # The last atom is now a premise of the only hint, whose conflict is with y <= 0.
        last, others = len(atoms), " ".join(map(str, range(1, len(atoms))))
        steps = ["a 9 [y <= 0]", f"i 2 {last} 9 0 c:1", f"n 3 {others} 9 0 2"]
        answer = check("\n".join(inference(atoms).splitlines()[:-1] + steps))
        assert ("step 3" not in answer) == follows, atoms
        answers.add(follows)
    assert answers == {False, True}


# From here on, there are too many cases to try, so the tests of the relations have to suffice.


def ints(problem, count, lo, hi):
    return [problem.new_int(range(lo, hi + 1)) for _ in range(count)]


def linear(problem, rng, name):
    weights = [rng.choice((-7, -2, -1, 1, 3, 5)) for _ in range(12)]
    problem.add(name, weights, ints(problem, 12, -40, 40), rng.randint(-9, 9), problem.new_bool())


def distinct(problem, rng, name):
    firsts = [rng.randint(0, 14) for _ in range(18)]
    xs = [problem.new_int(range(first, first + rng.randint(4, 9))) for first in firsts]
    excepted = [frozenset({5})] if name.endswith("except") else []
    problem.add(name, xs, *excepted, annotations=rng.choice((" :: domain", " :: bounds")))


def extremum(problem, rng, name):
    problem.add(name, *ints(problem, 1, 0, 60), ints(problem, 12, 0, 60))


def element(problem, rng, name):
    problem.add(name, *ints(problem, 1, 0, 13), ints(problem, 12, 0, 60), *ints(problem, 1, 0, 60))


def cumulative(problem, rng, name):
    durations, demands = ints(problem, 12, 5, 9), ints(problem, 12, 1, 4)
    problem.add(name, ints(problem, 12, 0, 35), durations, demands, *ints(problem, 1, 3, 7))


def disjunctive(problem, rng, name):
    problem.add(name, ints(problem, 12, 0, 85), ints(problem, 12, 5, 9))


def table(problem, rng, name):
    problem.add(name, ints(problem, 10, 0, 7), [rng.randint(0, 7) for _ in range(10 * 200)])


def regular(problem, rng, name):
    transitions = [rng.randint(0, 6) for _ in range(6 * 4)]
    problem.add(name, ints(problem, 15, 1, 4), ints(problem, 16, 1, 6), 4, transitions)


def circuit(problem, rng, name):
    successors = [problem.new_int(sorted(rng.sample(range(18), 7))) for _ in range(18)]
    problem.add(name, successors, 0)


def inverse(problem, rng, name):
    problem.add(name, ints(problem, 14, 0, 13), ints(problem, 14, 0, 13), 0, 0)


def value_precede(problem, rng, name):
    problem.add(name, 1, 2, ints(problem, 25, 0, 3))


def lex(problem, rng, name):
    problem.add(name, ints(problem, 20, 1, 3), ints(problem, 20, 0, 2))


LARGE = {
    "int_lin_le_reif": linear,
    "int_lin_eq_reif": linear,
    "int_lin_ne_imp": linear,
    "fzn_all_different_int": distinct,
    "fzn_alldifferent_except": distinct,
    "array_int_minimum": extremum,
    "array_int_maximum": extremum,
    "array_var_int_element": element,
    "hcsp_cumulative": cumulative,
    "hcsp_disjunctive": disjunctive,
    "hcsp_table": table,
    "hcsp_regular": regular,
    "hcsp_circuit": circuit,
    "hcsp_subcircuit": circuit,
    "hcsp_inverse": inverse,
    "hcsp_value_precede": value_precede,
    "hcsp_lex_lesseq": lex,
    "hcsp_lex_less": lex,
}


def atoms_for(problem, probe, gone, kept=None):
    """Says that the engine's ranges `gone` hold no value, and that the range `kept` does."""
    atoms = []
    for variable, (var, offset) in zip(problem.variables, probe.views, strict=True):
        for value in variable.domain:
            signed = {var: value - offset, var ^ 1: offset - value}
            is_gone = any(v in signed and lo <= signed[v] <= hi for v, lo, hi in gone)
            if kept and kept[0] in signed and not kept[1] <= signed[kept[0]] <= kept[2]:
                is_gone = True
            if is_gone:
                atoms.append((variable.name, "!=", value))
    return atoms


def missing_at_root(problem, probe):
    for variable, (var, offset) in zip(problem.variables, probe.views, strict=True):
        left = {value + offset for value in probe.values(var)}
        yield from ((variable.name, "!=", value) for value in variable.domain if value not in left)


@pytest.mark.parametrize("name", LARGE)
def test_the_explanations_of_large_constraints_are_accepted(name):
    checked = 0
    for rng in seeded(f"large inferences {name}", 3):
        problem = Problem()
        LARGE[name](problem, rng, name)
        check, probe = checker_of(problem.text), open_probe(problem)
        if not probe.propagate():
            assert accepts(check, [])
            continue
        root = list(missing_at_root(problem, probe))
        for is_consistent in dives(probe, rng):
            if not is_consistent:
                assert accepts(check, root + atoms_for(problem, probe, probe.explain_failure()))
            for position, (fact, _, is_implied) in list(enumerate(probe.changes()))[-1:]:
                if is_implied:
                    reason = probe.explain(position, *fact[1:])
                    assert accepts(check, root + atoms_for(problem, probe, reason, fact))
                    checked += 1
    assert checked > 0


def verdicts(constraint, domains, premises, weaker):
    """On the premises, and on the same with the last one replaced. The variables are x0, x1, ..."""
    lines = [f"var {lo}..{hi}: x{index};" for index, (lo, hi) in enumerate(domains)]
    check = checker_of("\n".join([*lines, f"constraint {constraint};", "solve satisfy;"]))
    return accepts(check, premises), accepts(check, [*premises[:-1], weaker])


def names(first, end):
    return f"[{', '.join(f'x{index}' for index in range(first, end))}]"


WIDE = (-(10**18), 10**18)
G = 10**9


@pytest.mark.parametrize(
    ("name", "premises", "weaker"),
    [
        ("int_times", [(0, ">=", G), (1, "<=", -G + 1), (2, ">=", G - G * G + 1)], G - G * G),
        ("int_div", [(0, ">=", G * G), (1, ">=", 1), (1, "<=", G), (2, "<=", G - 1)], G),
        ("int_mod", [(1, ">=", -G), (1, "<=", G), (2, ">=", G)], G - 1),
        ("int_pow", [(0, ">=", 1000), (1, ">=", 3), (2, "<=", G - 1)], G),
    ],
)
def test_functions_over_wide_domains(name, premises, weaker):
    atoms = [(f"x{index}", test, value) for index, test, value in premises]
    relaxed = (*atoms[-1][:2], weaker)
    assert verdicts(f"{name}(x0, x1, x2)", [WIDE] * 3, atoms, relaxed) == (True, False)


@pytest.mark.parametrize("is_mirrored", [False, True])
def test_edge_finding(is_mirrored):
    """The last task cannot end by 130, so it follows the twelve that lie in 10..130."""
    domains = [(10, 121)] * 12 + [(0, 900)]
    premise, weaker = ("x12", "<=", 117), ("x12", "<=", 900)
    if is_mirrored:
        domains = [(-130, -19)] * 12 + [(-923, -23)]
        premise, weaker = ("x12", ">=", -140), ("x12", ">=", -900)
    constraint = f"hcsp_disjunctive({names(0, 13)}, {[9] * 12 + [23]})"
    assert verdicts(constraint, domains, [premise], weaker) == (True, False)


def test_a_window_with_too_much_energy():
    constraint = f"hcsp_cumulative({names(0, 20)}, {[10] * 20}, {[1] * 20}, x20)"
    domains = [(0, 89)] * 20 + [(0, 20)]
    assert verdicts(constraint, domains, [("x20", "<=", 2)], ("x20", "<=", 20)) == (True, False)


@pytest.mark.parametrize("name", ["hcsp_circuit", "hcsp_subcircuit"])
def test_a_set_of_nodes_that_cannot_be_left(name):
    premises = [("x0", "!=", 0), ("x29", "!=", 29), *((f"x{i}", "<=", 14) for i in range(15))]
    constraint = f"{name}({names(0, 30)}, 0)"
    assert verdicts(constraint, [(0, 29)] * 30, premises, ("x14", "<=", 29)) == (True, False)


def test_a_hall_set_seen_through_an_inverse():
    premises = [(f"x{30 + j}", ">=", 15) for j in range(16)]
    constraint = f"hcsp_inverse({names(0, 30)}, {names(30, 60)}, 0, 0)"
    assert verdicts(constraint, [(0, 29)] * 60, premises, ("x45", ">=", 14)) == (True, False)


def test_a_true_inference_with_too_many_cases_is_rejected_as_such():
    weights = [1000 + 3 * index for index in range(60)]
    lines = [f"var 0..1: x{index};" for index in range(60)]
    lines.append(f"constraint int_lin_eq({weights}, {names(0, 60)}, 32611);\nsolve satisfy;")
    assert "too many cases" in checker_of("\n".join(lines))(inference([]))
