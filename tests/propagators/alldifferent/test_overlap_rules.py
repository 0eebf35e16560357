"""The rules for overlapping alldifferents: what they remove, what they must not, and why."""

from itertools import product

import pytest

from support.generators import seeded
from support.harness import check_problem
from support.probing import decide_on, model_domains, open_probe
from support.problem import Problem
from support.running import check_all_solutions, solve


def all_different(problem, items, annotations=" :: domain"):
    problem.add("fzn_all_different_int", list(items), annotations=annotations)


def root_domains(problem, mode):
    probe = open_probe(problem, alldiff_overlap=mode)
    assert probe.propagate()
    return model_domains(probe)


def removals(problem, mode="on"):
    """The (variable, value) pairs that go at the root with the rules, and stay without them."""
    pairs = zip(root_domains(problem, "off"), root_domains(problem, mode), strict=True)
    return {(i, value) for i, (off, on) in enumerate(pairs) for value in set(off) - set(on)}


def sudoku(box, domains):
    """`domains` is by (row, column), from 0. The other cells are free."""
    problem, side = Problem(), range(box * box)
    grid = {
        at: problem.new_int(domains.get(at, range(1, len(side) + 1))) for at in product(side, side)
    }
    for i in side:
        all_different(problem, (grid[i, j] for j in side))
        all_different(problem, (grid[j, i] for j in side))
        corner = i // box * box, i % box * box
        all_different(problem, (grid[corner[0] + j // box, corner[1] + j % box] for j in side))
    return problem


def clues(rows):
    return {
        (row, column): [int(digit)]
        for row, text in rows.items()
        for column, digit in enumerate(text)
        if digit != "."
    }


LOCKED = clues({1: "...1.....", 2: "234......"})
X_WING = clues({0: ".234.5678", 4: ".345.6792"})


@pytest.mark.parametrize("mode", ["on", "auto"])
def test_locked_candidates(mode):
    """The first box has its 1 in the first row."""
    assert removals(sudoku(3, LOCKED), mode) == {(column, 1) for column in (6, 7, 8)}


@pytest.mark.parametrize("mode", ["on", "auto"])
def test_x_wing(mode):
    """Rows 0 and 4 have their 1s in columns 0 and 4."""
    lost = {(9 * row + column, 1) for row in (1, 2, 3, 5, 6, 7, 8) for column in (0, 4)}
    assert {pair for pair in removals(sudoku(3, X_WING), mode) if pair[1] == 1} == lost


def test_an_x_wing_that_forms_during_search_is_found_again_after_backtracking():
    problem = sudoku(3, {})
    probe = open_probe(problem, alldiff_overlap="on")
    assert probe.propagate()
    for _ in range(2):
        for (row, column), (digit,) in X_WING.items():
            assert 1 in model_domains(probe)[9 * 8]
            decide_on(probe, problem.variables[9 * row + column], digit, digit)
            assert probe.propagate()
        assert 1 not in model_domains(probe)[9 * 8]
        probe.backtrack(3)


def test_a_lock_reaches_every_alldifferent_of_the_intersection():
    """OIm, with covers that are no permutations."""
    problem = Problem()
    shared = [problem.new_int(range(1, 4)) for _ in range(2)]
    all_different(problem, [*shared, problem.new_int([2, 3])])
    outside = [problem.new_int(range(1, 9)) for _ in range(3)]
    for x in outside:
        all_different(problem, [*shared, x])
    assert removals(problem) == {(x.index, 1) for x in outside}


def test_an_alldifferent_with_a_value_to_spare_locks_nothing():
    problem = Problem()
    shared = [problem.new_int(range(1, 5)) for _ in range(2)]
    all_different(problem, [*shared, problem.new_int([2, 3, 4])])
    all_different(problem, [*shared, problem.new_int(range(1, 9))])
    assert removals(problem) == set()


def ring(bases, values=(1, 2, 3)):
    """Base i has the first value in covers i and i + 1. Each cover has one cell besides."""
    problem = Problem()
    ends = [[problem.new_int(values) for _ in range(2)] for _ in range(bases)]
    for pair in ends:
        all_different(problem, [*pair, problem.new_int(values[1:])])
    outside = [problem.new_int(values) for _ in range(bases)]
    for i, x in enumerate(outside):
        all_different(problem, [ends[i - 1][1], ends[i][0], x, problem.new_int([7, 8])])
    return problem, outside


@pytest.mark.parametrize("values", [(1, 2, 3), (-(2**60), 0, 2**60), (2**60, -5, 3)])
@pytest.mark.parametrize("bases", [2, 3, 4])
def test_even_rings_up_to_the_cap(bases, values):
    problem, outside = ring(bases, values)
    assert removals(problem) == {(x.index, values[0]) for x in outside}


def test_a_ring_over_the_cap_is_left_to_search():
    assert removals(ring(5)[0]) == set()


@pytest.mark.parametrize(("size", "is_locked"), [(64, True), (65, False)])
def test_the_largest_permutation(size, is_locked):
    problem = Problem()
    items = [problem.new_int(range(1 if i >= size - 2 else 2, size + 1)) for i in range(size)]
    all_different(problem, items)
    all_different(problem, [*items[-2:], problem.new_int(range(1, 99))])
    assert removals(problem) == ({(size, 1)} if is_locked else set())


def test_the_unsound_ring_of_a_small_sudoku_is_not_applied():
    """Row 0 and column 0 are covered by the box and column 1, but share the 1 of the corner."""
    problem = sudoku(2, dict.fromkeys([(0, 2), (0, 3), (2, 0), (3, 0)], [2, 3, 4]))
    domains = root_domains(problem, "on")
    assert 1 in domains[4 * 2 + 1] and 1 in domains[4 * 3 + 1]
    check_all_solutions(problem, alldiff_overlap="on")


@pytest.mark.parametrize("corner_has_value", [True, False])
def test_bases_may_share_a_cell_only_if_it_lacks_the_value(corner_has_value):
    problem = Problem()
    corner = problem.new_int(range(1 if corner_has_value else 2, 5))
    left, right = ([problem.new_int(range(1, 5)) for _ in range(2)] for _ in range(2))
    outside = problem.new_int([1, 8, 9])
    for pair in zip(left, right, strict=True):
        all_different(problem, [corner, *pair, problem.new_int([2, 3, 4])])
    all_different(problem, [corner, *left])
    all_different(problem, [*right, outside])
    assert ((outside.index, 1) in removals(problem)) != corner_has_value
    for rng in seeded("shared corner", 5):
        check_problem(problem, rng, alldiff_overlap="on")


def disguise(problem, x, rng):
    """`x`, or a view of a new variable that equals it."""
    if rng.random() < 0.2:
        sign, offset = rng.choice((1, -1)), rng.randint(-2, 2)
        twin = problem.new_int([sign * value + offset for value in x.domain])
        problem.add("int_lin_eq", [1, -sign], [twin, x], offset)
        return twin
    return x


def random_overlaps(rng):
    """The rows of a grid, and its columns or other sets of cells. The rows have a solution."""
    problem, width = Problem(), rng.choice((3, 3, 4))
    values = rng.choice((range(width), sorted(rng.sample(range(-5, 6), width))))
    rows = [
        [
            problem.new_int([v for v in values if v == planted or rng.random() < 0.75])
            for planted in rng.sample(values, width)
        ]
        for _ in range(2 if width == 4 else 3)
    ]
    spare = [problem.new_int([*rng.sample(values, 2), 7]) for _ in range(2)]
    cells = list(problem.variables)
    twins = [disguise(problem, x, rng) for x in cells]
    groups = rows + [[*column, rng.choice(spare)] for column in zip(*rows, strict=True)]
    groups = [group for group in groups if rng.random() < 0.9]
    for _ in range(rng.randint(0, 2)):
        groups.append(rng.sample(rng.choice((cells, twins)), rng.randint(2, width)))
    groups.append([rng.choice(cells), rng.choice(twins), rng.choice((values[0], 9))])
    for group in groups[: rng.choice((-1, -1, None))]:
        rng.shuffle(group)
        all_different(problem, group, rng.choice(("", " :: domain", " :: value_propagation")))
    return problem


def test_random_overlaps_against_enumeration():
    checked = reduced = 0
    for rng in seeded("overlaps", 200):
        problem = random_overlaps(rng)
        if len(solve(problem.text, limit=41, all_solutions=True).solutions) > 40:
            continue  # every explanation is held against every solution
        try:
            checked += check_problem(problem, rng, alldiff_overlap="on")
        except AssertionError as error:
            error.add_note(problem.text)
            raise
        if open_probe(problem, alldiff_overlap="on").propagate():
            reduced += bool(removals(problem))
    assert checked > 3000 and reduced > 10


@pytest.mark.parametrize("bases", [2, 3])
def test_rings_that_form_during_search_are_explained(bases):
    """Every base has the value at a third place too, until a decision takes it away."""
    problem = Problem()
    rows = [[problem.new_int(range(3)) for _ in range(3)] for _ in range(bases)]
    for i, row in enumerate(rows):
        all_different(problem, row)
        all_different(problem, [rows[i - 1][1], row[0], problem.new_int([0, 5])])
    checked = sum(check_problem(problem, rng, alldiff_overlap="on") for rng in seeded("ring", 6))
    assert checked > 100


def test_learning_with_the_rules_counts_the_same_solutions():
    for rng in seeded("count sudokus", 4):
        shift = rng.randrange(9)
        planted = {
            (r, c): (3 * r + r // 3 + c + shift) % 9 + 1 for r, c in product(range(9), repeat=2)
        }
        domains = {
            at: [v for v in range(1, 10) if v == digit or rng.random() < 0.46]
            for at, digit in planted.items()
        }
        text = sudoku(3, domains).text
        found = [
            {
                tuple(s.values())
                for s in solve(text, all_solutions=True, alldiff_overlap=mode).solutions
            }
            for mode in ("off", "on", "auto")
        ]
        assert found[0] == found[1] == found[2] and tuple(planted.values()) in found[0]
