"""The proofs that the solver writes are accepted, and claim what enumeration finds."""

import re

import pytest
from drcp_text import checker_of, pigeons

from fzn_hcsp.flat_solver import FlatSolver
from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from fzn_hcsp.model.errors import InputError
from fzn_hcsp.model.settings import LEARNING_MODES, Settings
from fzn_hcsp.proof.logging.writer import ProofWriter
from support.generators import (
    HugeValues,
    SmallValues,
    add_objective,
    add_random_search,
    mixed_problem,
    random_settings,
    seeded,
    single_constraint,
)
from support.oracle import BUILTINS

UNSATISFIABLE = "the model is unsatisfiable"


def solver_of(text, write, **settings):
    names = {}
    model = read_flatzinc(text.encode(), print, names)
    return model, FlatSolver(model, Settings(**settings), ProofWriter(names, write))


def prove(text, **settings):
    """The proof, or None if there is nothing to prove; and the last objective."""
    blocks, best = [], None
    model, solver = solver_of(text, blocks.append, **settings)
    for solution in iter(solver.next_solution, None):
        best = solution.value(model.objective)
    return b"".join(blocks).decode() if solver.conclude_proof() else None, best


def check_against_enumeration(problem, rng):
    settings = random_settings(rng, LEARNING_MODES)
    proof, _ = prove(problem.text, **settings)
    case, solutions = f"{settings}\n{problem.text}\n{proof}", problem.solutions()
    if solutions and problem.objective is None:
        assert proof is None, case
        return
    claim = UNSATISFIABLE
    if solutions:
        best, test = (min, ">=") if problem.goal == "minimize" else (max, "<=")
        bound = best(point[problem.objective.index] for point in solutions)
        claim = f"every solution has {problem.objective.name} {test} {bound}"
    assert checker_of(problem.text)(proof) == claim, case


def perhaps_optimise(rng, problem):
    if rng.random() < 0.9 and not all(variable.is_bool for variable in problem.variables):
        add_objective(rng, problem)
    add_random_search(rng, problem)


@pytest.mark.parametrize("name", BUILTINS)
def test_one_constraint(name):
    for rng in seeded(f"proof of {name}", 8):
        problem = single_constraint(name, rng, rng.choice((SmallValues, SmallValues, HugeValues)))
        perhaps_optimise(rng, problem)
        check_against_enumeration(problem, rng)


@pytest.mark.parametrize("numbers", [SmallValues, HugeValues])
def test_several_constraints(numbers):
    for rng in seeded(f"proof of several {numbers.__name__}", 200):
        problem = mixed_problem(rng, numbers)
        perhaps_optimise(rng, problem)
        check_against_enumeration(problem, rng)


def hard_model(rng, scale=1):
    """Too large to enumerate, and with enough conflicts for restarts and deletions."""
    count, top = 9, 9
    xs = [f"x{index}" for index in range(count)]

    def some(size):
        return f"[{', '.join(rng.sample(xs, size))}]"

    def numbers(size, lo, hi):
        return [rng.randint(lo, hi) for _ in range(size)]

    def fresh(domain):
        name = f"y{len(lines)}"
        lines.append(f"var {domain}: {name};")
        return name

    def states(size, last=3):
        return ", ".join(fresh(f"1..{last}") for _ in range(size))

    lines = [f"var {set(rng.sample(range(1, top + 1), 8))}: {x};" for x in xs]
    constraints, costs = [], rng.sample(xs, 4)
    for _ in range(7):
        x, y, z = rng.sample(xs, 3)
        result, flag = fresh(f"{-20 * scale}..{40 * scale}"), fresh("bool")
        table = [scale * item for item in numbers(top, -9, 9)]
        function = rng.choice(("int_times", "int_div", "int_mod", "int_max", "int_min"))
        constraints += rng.choice(
            [
                [f"array_int_element({x}, {table}, {result})"],
                [f"array_var_int_element({x}, {some(count)}, {result})"],
                [f"{function}({rng.choice([*costs, x])}, {y}, {result})"],
                [f"int_abs({rng.choice(costs)}, {result})"],
                [f"int_eq({rng.choice(costs)}, {result})"],
                [f"int_lin_eq([2, -3, -1], [{x}, {y}, {result}], 1) :: domain"],
            ]
        )
        costs.append(result)
        relation = rng.choice(("le", "eq", "ne"))
        constraints += rng.choice(
            [
                [f"fzn_all_different_int({some(6)}) :: {rng.choice(('domain', 'bounds'))}"],
                [f"hcsp_cumulative({some(5)}, {numbers(5, 1, 4)}, {numbers(5, 1, 3)}, 4)"],
                [f"hcsp_disjunctive({some(4)}, {numbers(4, 1, 3)})"],
                [f"int_ne({x}, {rng.randint(1, top)})", f"int_ne({y}, {z})"],
                [f"int_le({x}, {top - 1})", f"int_lt({y}, {z})"],
                [f"hcsp_table({some(3)}, {numbers(900, 1, top)})"],
                [f"hcsp_regular({some(4)}, [1, {states(4)}], {top}, {numbers(3 * top, 0, 3)})"],
                [f"hcsp_inverse([{', '.join(xs)}], [{states(count, top)}], 1, 1)"],
                [f"hcsp_lex_less({some(3)}, {some(3)})", f"hcsp_value_precede(1, 2, {some(5)})"],
                [f"hcsp_subcircuit([{', '.join(xs)}], 1)"],
                [
                    f"int_lin_{relation}_reif({numbers(3, -3, 3)}, {some(3)}, 2, {flag})",
                    f"set_in_reif({z}, {set(numbers(4, 1, top))}, {flag})",
                ],
            ]
        )
    lines.append(f"var {-5000 * scale}..{5000 * scale}: cost;")
    weights = [*numbers(len(costs), -5, 5), -1]
    constraints.append(f"int_lin_eq({weights}, [{', '.join(costs)}, cost], 0)")
    lines += [f"constraint {constraint};" for constraint in constraints]
    return "\n".join([*lines, f"solve {rng.choice(('minimize', 'maximize'))} cost;"])


@pytest.mark.parametrize("scale", [1, 10**9])
def test_long_searches(scale):
    nogoods_used = 0
    for rng in seeded(f"long proof {scale}", 40):
        text, settings = hard_model(rng, scale), random_settings(rng, LEARNING_MODES)
        proof, best = prove(text, **settings)
        claim = checker_of(text)(proof)
        expected = UNSATISFIABLE if best is None else f"every solution has cost [<>]= {best}"
        assert re.fullmatch(expected, claim), f"{claim}\n{settings}\n{text}"
        nogoods_used += len(re.findall(r"(?m)^i .* 0 c:", proof))
    assert nogoods_used > 500


def drop_a_premise(line):
    return re.sub(r"^(i \d+) -?[1-9]\d* ", r"\1 ", line)


def change_a_bound(line):
    return re.sub(r"<= (\d+)", lambda match: f"<= {int(match[1]) + 1}", line)


def change_a_tag(line):
    return re.sub(r"c:(\d+)$", lambda match: f"c:{int(match[1]) % 10 + 1}", line)


def drop_a_step(line):
    return "" if line.startswith("i ") else line


@pytest.mark.parametrize("spoil", [drop_a_premise, change_a_bound, change_a_tag, drop_a_step])
def test_a_corrupted_proof_is_rejected(spoil):
    text = pigeons(5, 4)
    check, lines = checker_of(text), prove(text)[0].splitlines()
    assert check("\n".join(lines)) == UNSATISFIABLE
    places = [place for place, line in enumerate(lines) if spoil(line) != line][:8]
    assert len(places) >= 4
    for place in places:
        assert "step" in check(
            "\n".join([*lines[:place], spoil(lines[place]), *lines[place + 1 :]])
        )


def test_the_proof_of_another_model_is_rejected():
    assert "step" in checker_of(pigeons(5, 5))(prove(pigeons(5, 4))[0])


def test_a_wide_hole_is_one_atom():
    text = """var 0..1000000: x; var 0..1000000: y;
        constraint int_eq(x, y); constraint set_in(x, {1, 2, 999998, 999999});
        constraint int_le(3, y); solve minimize y;"""
    proof, best = prove(text)
    assert "[x outside 3 999997]" in proof
    check = checker_of(text)
    assert (best, check(proof)) == (999998, "every solution has y >= 999998")
    assert "step" in check(proof.replace("outside 3 999997", "outside 2 999997"))


def test_unbounded_variables():
    text = """var int: x; var int: y; constraint int_le(3, x); constraint int_times(x, x, y);
        solve minimize y;"""
    assert checker_of(text)(prove(text)[0]).startswith("every solution has y >= 9, with unbounded")


def test_a_declared_domain_with_no_value():
    text = "var 3..1: x; var 1..3: y; constraint int_le(x, y); solve satisfy;"
    assert checker_of(text)(prove(text)[0]) == UNSATISFIABLE


def test_a_constant_objective_is_refused():
    with pytest.raises(InputError, match="the objective is not a variable"):
        prove("var 1..3: x; solve minimize 2;")


def test_an_unfinished_search_concludes_nothing():
    _, solver = solver_of(pigeons(5, 4), pytest.fail)
    assert not solver.conclude_proof()


def test_nothing_is_written_after_a_failed_write():
    calls = []

    def write(text):
        calls.append(text)
        raise OSError("full")

    _, solver = solver_of(pigeons(8, 7), write)
    for _ in range(2):
        with pytest.raises(OSError, match="full"):
            solver.next_solution()
    assert len(calls) == 1
    assert not solver.conclude_proof()
