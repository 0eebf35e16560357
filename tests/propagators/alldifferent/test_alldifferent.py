"""Alldifferent's consistency and explanations against enumeration, and Banković's examples."""

import itertools

import pytest

from support.generators import LARGEST, seeded
from support.harness import check_problem, dives
from support.probing import decide_on, in_any, model_domains, open_probe
from support.problem import Problem
from support.running import check_all_solutions, solve

# Where the values 0, 1, 2, ... are put.
LAYOUTS = {
    "dense": lambda value: value - 2,
    "sparse": lambda value: LARGEST - 1000003 * value,
}


def distinct(domains, annotation=" :: domain", excepted=None):
    problem = Problem()
    items = [problem.new_int(domain) for domain in domains]
    if excepted is None:
        problem.add("fzn_all_different_int", items, annotations=annotation)
    else:
        problem.add("fzn_alldifferent_except", items, frozenset(excepted), annotations=annotation)
    return problem


def tight_domains(rng, place=LAYOUTS["dense"]):
    count = rng.randint(3, 5)
    values = [place(value) for value in range(count + rng.randint(0, 1))]
    return [rng.sample(values, rng.randint(2, min(4, len(values)))) for _ in range(count)]


def tight_problem(rng, place=LAYOUTS["dense"], annotation=" :: domain"):
    excepted = {place(rng.randint(0, 3))} if rng.random() < 0.25 else None
    return distinct(tight_domains(rng, place), annotation, excepted)


def intervals(rng):
    starts = [rng.randint(-2, 1) for _ in range(rng.randint(3, 5))]
    return [range(start, start + rng.randint(2, 4)) for start in starts]


def supported(problem, domains):
    points = [p for p in itertools.product(*domains) if problem.constraints[0].holds(p)]
    return [sorted({point[index] for point in points}) for index in range(len(domains))]


def fixpoints(problem, rng):
    probe = open_probe(problem)
    if probe.propagate():
        yield model_domains(probe)
        yield from (model_domains(probe) for ok in dives(probe, rng) if ok)


@pytest.mark.parametrize("annotation", ["", " :: domain"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_value_left_has_a_support(layout, annotation):
    states = 0
    for rng in seeded(f"regin {layout}", 40):
        problem = tight_problem(rng, LAYOUTS[layout], annotation)
        for domains in fixpoints(problem, rng):
            assert supported(problem, domains) == domains, problem.text
            states += 1
    assert states > 200


def test_every_bound_left_has_a_support_under_bounds():
    states = 0
    for rng in seeded("hall intervals", 60):
        problem = distinct(intervals(rng), " :: bounds")
        for domains in fixpoints(problem, rng):
            spans = [range(values[0], values[-1] + 1) for values in domains]
            for span, values in zip(spans, supported(problem, spans), strict=True):
                assert {span[0], span[-1]} <= set(values), problem.text
            states += 1
    assert states > 200


@pytest.mark.parametrize("explanation", ["mos", "hall"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_explanations_of_the_matching_are_sound(layout, explanation):
    checked = 0
    for rng in seeded(f"obstacles {layout}", 40):
        problem = tight_problem(rng, LAYOUTS[layout])
        checked += check_problem(problem, rng, alldiff_explain=explanation)
    assert checked > 500


@pytest.mark.parametrize("stride", [1, 1000])
def test_rows_may_span_several_words(stride):
    """One wide item brings the columns, and the others lie across the end of the first word."""
    checked = 0
    for rng in seeded("several words", 5):
        narrow = [[stride * (62 + v) for v in rng.sample(range(4), 3)] for _ in range(3)]
        problem = distinct([*narrow, [stride * value for value in range(68)]])
        checked += check_problem(problem, rng)
        for domains in fixpoints(problem, rng):
            assert supported(problem, domains) == domains, problem.text
    assert checked > 50


def test_explanations_of_hall_intervals_are_sound():
    cases = seeded("interval reasons", 60)
    assert sum(check_problem(distinct(intervals(rng), " :: bounds"), rng) for rng in cases) > 500


@pytest.mark.parametrize("annotation", [" :: domain", " :: bounds"])
def test_items_may_be_views_of_one_variable(annotation):
    checked = 0
    for rng in seeded("shared views", 40):
        problem = distinct(intervals(rng)[:4], annotation)
        items = problem.constraints[0].arguments[0]
        for x in rng.sample(items, 2):
            sign, offset = rng.choice((1, -1)), rng.choice((-1, 1))
            items.append(problem.new_int(sign * value + offset for value in x.domain))
            problem.add("int_lin_eq", [1, -sign], [items[-1], x], offset)
            if rng.random() < 0.4:
                items.remove(x)
        checked += check_problem(problem, rng)
    assert checked > 150


def test_a_conflict_that_strands_several_items_blames_only_lost_edges():
    """Too large to enumerate: the premises held, and make the constraint fail by themselves."""
    failures = 0
    for rng in seeded("stranded", 300):
        problem = distinct([rng.sample(range(9), 6) for _ in range(rng.randint(8, 9))])
        probe, fresh = open_probe(problem), open_probe(problem, alldiff_explain="hall")
        assert probe.propagate()
        assert fresh.propagate()
        root = model_domains(probe)
        while probe.propagate() and (lost := many_edges(model_domains(probe), rng)):
            take_away(probe, problem, lost)
        if not probe.propagate():
            blamed = edges_in(probe, probe.explain_failure(), root)
            assert not any(value in model_domains(probe)[item] for item, value in blamed)
            take_away(fresh, problem, blamed)
            assert not fresh.propagate()
            failures += 1
    assert failures > 100


@pytest.mark.parametrize("hall_set", [(0, 1, 2), (3, 4, 5)])
def test_a_conflict_may_not_cross_own_prunings_to_a_value_that_a_second_item_left(hall_set):
    """A Hall set splits a permutation in two, and then each half loses a value."""
    problem = distinct([range(6)] * 6)
    probe = open_probe(problem)
    assert probe.propagate()
    root = model_domains(probe)
    take_away(probe, problem, itertools.product(hall_set, (3, 4, 5)))
    assert probe.propagate()
    take_away(probe, problem, [(item, 2 if item in hall_set else 5) for item in range(6)])
    assert not probe.propagate()
    blamed = edges_in(probe, probe.explain_failure(), root)
    assert not any(value in model_domains(probe)[item] for item, value in blamed)
    assert all(blamed & set(enumerate(point)) for point in itertools.permutations(range(6)))


def many_edges(domains, rng):
    spare = [
        (i, v) for i, values in enumerate(domains) for v in rng.sample(values, len(values))[1:]
    ]
    return rng.sample(spare, (len(spare) + 1) // 2)


def edges_in(probe, ranges, root):
    """The root edges, as (item, value), that lie in the engine's ranges."""
    return {
        (item, value)
        for item, (var, offset) in enumerate(probe.views)
        for value in root[item]
        if in_any({var >> 1: value - offset}, [r for r in ranges if r[0] >> 1 == var >> 1])
    }


def take_away(probe, problem, edges):
    """All of them before any propagation. Returns the position after them."""
    for item, value in edges:
        decide_on(probe, problem.variables[item], value, value, inside=False)
    return probe.position()


def reasons(probe, root, first):
    """For each change from position `first` on: the edges it rules out, and those it blames."""
    for position, (asked, _, _) in list(enumerate(probe.changes()))[first:]:
        premises = probe.explain(position, *asked[1:])
        yield edges_in(probe, [asked], root), edges_in(probe, premises, root)


def test_no_obstacle_can_be_spared():
    """Where no item is fixed beforehand, the first change and the failure are Régin's."""
    seen = {True: 0, False: 0}
    for rng in seeded("minimal obstacles", 1200):
        problem = distinct(tight_domains(rng))
        probe = open_probe(problem)
        if not probe.propagate():
            continue
        root = model_domains(probe)
        lost = [
            (i, v) for i, values in enumerate(root) for v in rng.sample(values, len(values))[2:]
        ]
        first = take_away(probe, problem, [edge for edge in lost if rng.random() < 0.9])
        is_consistent = probe.propagate()
        if is_consistent and probe.position() > first:
            removed, blamed = next(reasons(probe, root, first))
        elif not is_consistent and len(root) < 5:  # so just one item is left without a value
            removed = {(0, value) for value in root[0]}
            blamed = edges_in(probe, probe.explain_failure(), root)
        else:
            continue
        solutions = [set(enumerate(point)) for point in problem.solutions()]
        obstacles_met = [edges & blamed for edges in solutions if edges & removed]
        assert all(obstacles_met), problem.text
        if is_consistent or has_near_solution(model_domains(probe)):
            assert all({edge} in obstacles_met for edge in blamed), problem.text
            seen[is_consistent] += 1
    assert seen[True] > 100
    assert seen[False] > 10


def has_near_solution(domains):
    return any(len(set(point)) == len(point) - 1 for point in itertools.product(*domains))


# The graph of the paper's Figures 2 to 8, as its text describes it. Items count from 0.
CHAIN = [[1, 2, 3], [2, 3], [2, 3, 4, 5], [4, 5], [4, 5, 6]]


def blame(domains, lost, edge, explanation):
    """Why `edge` goes once those in `lost` have; with no edge, why the constraint fails."""
    problem = distinct(domains)
    probe = open_probe(problem, alldiff_explain=explanation)
    assert probe.propagate()
    assert model_domains(probe) == domains
    first = take_away(probe, problem, lost)
    assert probe.propagate() == (edge is not None)
    if edge is None:
        return edges_in(probe, probe.explain_failure(), domains)
    return next(blamed for gone, blamed in reasons(probe, domains, first) if edge in gone)


def test_example_4_drops_an_unreachable_and_a_blocked_obstacle():
    """Its graph, with an item on each vertex that may move to the successors' values.

    The text names only the obstacles; the other edges are the fewest that fit what it says.
    """
    successors = {1: [2, 3], 2: [1, 4], 3: [1, 5, 6], 4: [7, 8], 5: [2], 6: [8]}
    domains = [sorted([vertex, *others]) for vertex, others in successors.items()] + [[1, 9, 10]]
    lost = [(vertex - 1, value) for vertex, value in [(2, 4), (3, 6), (3, 5), (4, 8)]]
    assert blame(domains, lost, (6, 1), "mos") == {(1, 4), (2, 6)}
    assert blame(domains, lost, (6, 1), "hall") == {(1, 4), (2, 6), (2, 5)}


def test_example_5_goes_back_to_the_asserted_pruning():
    assert blame(CHAIN, [(0, 1)], (4, 4), "mos") == {(0, 1)}
    assert blame(CHAIN, [(0, 1)], (4, 4), "hall") == {(2, 2), (2, 3)}
    assert blame(CHAIN, [(0, 1)], (2, 3), "hall") == {(0, 1)}
    assert blame(CHAIN, [(0, 1), (4, 6)], None, "mos") == {(0, 1), (4, 6)}


def test_example_6_leaves_out_obstacles_that_lead_nowhere():
    assert blame(CHAIN, [(0, 1), (0, 3), (2, 3)], (4, 5), "mos") == {(0, 1)}
    assert blame(CHAIN, [(0, 1), (2, 3)], (4, 5), "mos") == {(0, 1)}
    assert blame(CHAIN, [(0, 1), (2, 3)], (4, 5), "hall") == {(2, 2), (2, 3)}


@pytest.mark.parametrize(
    ("annotation", "inner", "outer"),
    [
        (" :: value_propagation", [0, 1, 2, 3], [1, 2, 3, 4]),
        (" :: bounds", [0, 1, 2, 3], [3, 4]),
        (" :: domain", [0, 3], [3, 4]),
        ("", [0, 3], [3, 4]),
    ],
)
def test_the_annotation_sets_the_strength(annotation, inner, outer):
    probe = open_probe(distinct([[1, 2], [1, 2], range(4), range(1, 5)], annotation))
    assert probe.propagate()
    assert model_domains(probe)[2:] == [inner, outer]


def test_very_wide_domains_are_pushed_over_hall_intervals():
    low = range(-LARGEST, -LARGEST + 3)
    probe = open_probe(distinct([low, low, low, range(-LARGEST, LARGEST + 1)], ""))
    assert probe.propagate()
    assert probe.bounds(probe.views[3][0]) == (-LARGEST + 3, LARGEST)


def test_pigeons_fail_without_search():
    outcome = solve(distinct([range(200)] * 201, "").text)
    assert (outcome.solutions, outcome.statistics["nodes"]) == ([], 0)


def test_a_budgeted_layer_loses_no_solution():
    check_all_solutions(distinct([range(6)] * 6, ""))
    check_all_solutions(distinct([range(5)] * 6, "", excepted={0}))
