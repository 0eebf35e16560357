"""Each step of presolve acts, and keeps the solutions and the order of a fixed search."""

from itertools import combinations

import pytest

from support.generators import seeded
from support.probing import open_probe
from support.problem import Problem, text_of
from support.running import solution_rows, solve


def integers(problem, count, top):
    return [problem.new_int(range(top + 1)) for _ in range(count)]


def duplicates(rng):
    problem = Problem()
    xs, row = integers(problem, 3, 3), [rng.randint(2, 3), 1, -1]
    for _ in range(2):
        problem.add("int_lin_le", row, xs, 7)
        problem.add("int_lin_le_reif", row, xs, 3, problem.new_bool())
    return problem


def loose_coefficients(rng):
    problem = Problem()
    xs = [problem.new_int(rng.choice(([0, 1], [-1, 0], [2, 3], [0, 1, 2]))) for _ in range(5)]
    for _ in range(2):
        row = [rng.choice((-1, 1)) * rng.choice((1, 2, 3, 20, 1 << 58)) for _ in xs]
        most = sum(max(a * x.domain[0], a * x.domain[-1]) for a, x in zip(row, xs, strict=True))
        limit = max(min(most - rng.randint(2, 5), 1 << 60), -1 << 60)
        problem.add("int_lin_le", row, xs, limit)
    return problem


def big_m(rng):
    problem = Problem()
    starts = integers(problem, 3, 5)
    for x, y in combinations(starts, 2):
        order, big = problem.new_int([0, 1]), rng.randint(8, 99)
        problem.add("int_lin_le", [1, -1, big], [x, y, order], big - rng.randint(1, 2))
        problem.add("int_lin_le", [-1, 1, -big], [x, y, order], -rng.randint(1, 2))
    return problem


def at_most_one(rng):
    problem = Problem()
    xs = integers(problem, 8, 1)
    for _ in range(3):
        row = [rng.choice((-1, 1)) * rng.randint(3, 5) for _ in range(4)]
        problem.add("int_lin_le", row, rng.sample(xs, 4), sum(a for a in row if a < 0) + 5)
    return problem


def clique(rng):
    problem = Problem()
    xs = [problem.new_int(rng.sample(range(6), 4)) for _ in range(5)]
    for x, y in combinations(xs, 2):
        problem.add("int_ne", x, y)
    return problem


def fix_search(problem, rng):
    """Returns the solutions in the order that it asks for."""
    order = rng.sample(problem.variables, len(problem.variables))
    sign, choice = rng.choice(((1, "indomain_min"), (-1, "indomain_max")))
    problem.search = [f"int_search({text_of(order)}, input_order, {choice}, complete)"]
    return sorted(problem.solutions(), key=lambda row: [sign * row[x.index] for x in order])


@pytest.mark.parametrize("family", [duplicates, loose_coefficients, big_m, at_most_one, clique])
def test_solutions_and_their_order_are_kept(family):
    for rng in seeded(family.__name__, 15):
        problem = family(rng)
        expected = fix_search(problem, rng)
        learning = rng.choice(("combine", "clauses", "none"))
        assert solution_rows(problem, learning=learning) == expected, problem.text


def with_and_without(problem, figure, **settings):
    outcomes = [solve(problem.text, strengthens=flag, **settings) for flag in (True, False)]
    return [outcome.statistics[figure] for outcome in outcomes]


@pytest.mark.parametrize("family", [duplicates, big_m, clique])
def test_fewer_propagators_are_needed(family):
    for rng in seeded(family.__name__, 3):
        fewer, more = with_and_without(family(rng), "propagators", learning="none")
        assert fewer < more


def test_cliques_are_left_alone_if_they_could_change_the_order():
    problem = clique(next(seeded("dynamic", 1)))
    problem.search = [f"int_search({text_of(problem.variables)}, first_fail, indomain_min)"]
    strengthened, plain = with_and_without(problem, "propagators", learning="none")
    assert strengthened == plain


def test_tightening_lets_a_huge_coefficient_take_part_in_learning():
    """A sum that needs 128 bits explains itself only by bounds."""
    problem = Problem()
    switch = problem.new_int(range(-8, 1))
    w, *xs = integers(problem, 4, 9)
    problem.add("int_lin_le", [1, 1, 1, 1 << 60], [*xs, switch], 10)
    problem.add("int_lin_le", [-1, -1, -1, 1], [*xs, w], -5)
    problem.search = [f"int_search({text_of([w, switch, *xs])}, input_order, indomain_max)"]
    tight, loose = with_and_without(problem, "failures")
    assert tight == 1 < loose


def test_at_most_one_is_explained_by_one_literal():
    problem = Problem()
    xs = integers(problem, 5, 1)
    problem.add("int_lin_le", [3, 4, 5, 3, 4], xs, 5)
    probe = open_probe(problem)
    assert probe.propagate()
    chosen = probe.views[0][0]
    probe.decide(chosen, 1, 1)
    assert probe.propagate()
    forced = [
        (at, asked) for at, (asked, _, is_derived) in enumerate(probe.changes()) if is_derived
    ]
    assert len(forced) == 4
    for position, (_, lo, hi) in forced:
        assert [var >> 1 for var, _, _ in probe.explain(position, lo, hi)] == [chosen >> 1]


def test_probing_acts_and_keeps_the_order():
    """`slice_work` sets only when probing starts, in a search with no objective."""
    acted = 0
    for rng in seeded("probing", 6):
        problem = Problem()
        xs = integers(problem, 7, 6)
        for (i, x), (j, y) in combinations(enumerate(xs), 2):
            for gap in (0, i - j, j - i):
                problem.add("int_lin_ne", [1, -1], [x, y], gap)
        trap, p = problem.new_bool(), problem.new_bool()
        problem.add("bool_clause", [p], [trap])
        problem.add("bool_clause", [], [p, trap])
        boards = Problem(xs, problem.constraints[:-2]).solutions()
        order = [*rng.sample(xs, 7), trap, p]
        search = f"int_search({text_of(order)}, input_order, indomain_max, complete)"
        problem.search = [search, "restart_constant(1)"]
        expected = [(*board, 0, bit) for board in boards for bit in (0, 1)]
        expected.sort(key=lambda row: [-row[x.index] for x in order])
        early, late = (solve(problem.text, all_solutions=True, slice_work=w) for w in (1, 10**6))
        assert list(map(problem.row, early.solutions)) == expected
        acted += early.statistics["propagations"] != late.statistics["propagations"]
    assert acted
