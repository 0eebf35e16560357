"""The native globals on crowded instances: soundness, explanations, and what each rule prunes."""

from itertools import product

import pytest

from support.generators import seeded
from support.harness import check_explanations, check_failure, check_problem, dives
from support.probing import Points, decide_on, engine_solutions, model_domains, open_probe
from support.problem import Problem
from support.running import check_all_solutions, solve

LIMIT = 2**60


def some_of(rng, values, share=0.8):
    values = list(values)
    return [value for value in values if rng.random() < share] or [rng.choice(values)]


def view_of(problem, rng, x):
    """A new variable that presolve makes a view of `x`, with a domain as wide."""
    sign = rng.choice((1, -1))
    shift = rng.randint(-1, 1) + (x.domain[0] + x.domain[-1] if sign < 0 else 0)
    y = problem.new_int([sign * value + shift for value in x.domain])
    problem.add("int_lin_eq", [1, -sign], [y, x], shift)
    return y


def new_items(problem, rng, domains, sharing):
    """With probability `sharing`, an item repeats an earlier one or is a view of it."""
    xs = []
    for domain in domains:
        if xs and rng.random() < sharing:
            x = rng.choice(xs)
            xs.append(view_of(problem, rng, x) if rng.random() < 0.6 else x)
        else:
            xs.append(problem.new_int(domain))
    return xs


def table(problem, rng, sharing):
    width = rng.randint(2, 4)
    values = range({2: 12, 3: 7, 4: 4}[width])
    xs = new_items(problem, rng, [some_of(rng, values, 0.95) for _ in range(width)], sharing)
    rows = list(product(values, repeat=width))
    rows = rng.choices(rows, k=rng.choice((20, 62, 63, 64, 126, 140)))
    problem.add("hcsp_table", xs, [cell for row in rows for cell in row])


def regular(problem, rng, sharing):
    word = new_items(problem, rng, [some_of(rng, range(1, 4), 0.9) for _ in range(3)], sharing)
    states = [problem.new_int(some_of(rng, range(1, 4))) for _ in range(4)]
    problem.add("hcsp_regular", word, states, 3, [rng.randint(0, 3) for _ in range(9)])


def tour(name):
    def build(problem, rng, sharing):
        """Sparse, around a planted cycle, so that cuts appear."""
        first, count = rng.randint(-1, 1), rng.randint(6, 7)
        nodes = range(first, first + count)
        order = rng.sample(nodes, count)
        domains = [{order[order.index(node) - 1], *rng.sample(nodes, 2)} for node in nodes]
        for node, domain in zip(nodes, domains, strict=True):
            domain.update([node] * (name == "hcsp_subcircuit" and rng.random() < 0.8))
        xs = new_items(problem, rng, domains, sharing / 2)
        for index, x in enumerate(xs):  # implied, but it cuts the enumeration short
            for y in xs[:index]:
                problem.add("int_ne", x, y)
        problem.add(name, xs, first)

    return build


def lex(problem, rng, sharing):
    xs = new_items(problem, rng, [some_of(rng, range(3), 0.7) for _ in range(8)], sharing)
    cut = rng.choice((3, 4, 4, 4, 5))
    problem.add(rng.choice(("hcsp_lex_less", "hcsp_lex_lesseq")), xs[:cut], xs[cut:])


def precedence(problem, rng, sharing):
    xs = new_items(problem, rng, [some_of(rng, range(4), 0.7) for _ in range(5)], sharing)
    problem.add("hcsp_value_precede", *rng.sample(range(4), 2), xs)


def windows(rng, count, horizon):
    firsts = [rng.randint(0, horizon - 3) for _ in range(count)]
    return [range(rng.randint(0, first), rng.randint(first + 2, horizon)) for first in firsts]


def vary(problem, rng, amounts, starts, sharing):
    index = rng.randrange(len(amounts))
    is_shared = rng.random() < sharing
    amounts[index] = rng.choice(starts) if is_shared else problem.new_int(some_of(rng, range(4)))


def disjunctive(problem, rng, sharing):
    durations = [rng.randint(0, 3) + (rng.random() < 0.5) for _ in range(4)]
    starts = new_items(problem, rng, windows(rng, 4, max(5, sum(durations) + 1)), sharing / 2)
    if rng.random() < 0.5:
        vary(problem, rng, durations, starts, sharing)
    problem.add("hcsp_disjunctive", starts, durations)


def cumulative(problem, rng, sharing):
    starts = new_items(problem, rng, windows(rng, 3, 6), sharing)
    durations, demands = ([rng.randint(1, 3) for _ in starts] for _ in range(2))
    for amounts in (durations, demands):
        vary(problem, rng, amounts, starts, sharing)
    capacity = [3]
    vary(problem, rng, capacity, starts, sharing)
    problem.add("hcsp_cumulative", starts, durations, demands, rng.choice((3, *capacity)))


def long_task(problem, rng, sharing):
    """A short task that has to jump."""
    far = [rng.randint(0, 3), rng.randint(10, 20), *range(rng.randint(28, 32), 35)]
    starts = new_items(problem, rng, [range(3), far, some_of(rng, range(-3, 34), 0.3)], sharing)
    problem.add("hcsp_cumulative", starts, [30, 1, rng.randint(1, 2)], [2, 2, rng.randint(1, 2)], 3)


def pseudo_boolean(problem, rng, sharing):
    lows = [rng.choice((0, 0, -1, 5)) for _ in range(6)]
    xs = new_items(problem, rng, [(low, low + 1) for low in lows], sharing)
    heaviest = rng.choice((1, 3, 9))
    weights = [rng.choice((1, -1)) * rng.randint(1, heaviest) for _ in xs]
    least = sum(min(w * value for value in x.domain) for w, x in zip(weights, xs, strict=True))
    limit = least + rng.randint(1, 3 * heaviest)
    suffix = rng.choice(("", "_reif", "_imp"))
    control = [problem.new_bool()] if suffix else []
    if control and rng.random() < sharing:
        xs[0] = problem.new_int(range(2))
        problem.add("bool2int", control[0], xs[0])
    problem.add(f"int_lin_le{suffix}", weights, xs, limit, *control)


def big_m(problem, rng, sharing):
    xs = new_items(problem, rng, [range(-2, 4), range(5)], sharing)
    low = rng.choice((0, 0, -1, 3))
    weights = [rng.choice((1, -1, 1, -1, 2)) for _ in xs] + [rng.choice((-20, -5, 3, 7, 20))]
    switch = problem.new_int((low, low + 1))
    limit = max(weights[2] * value for value in switch.domain) + rng.randint(-3, 3)
    problem.add(rng.choice(("int_lin_le", "int_lin_eq")), weights, [*xs, switch], limit)


def cliques(problem, rng, sharing):
    xs = new_items(problem, rng, [some_of(rng, range(5), 0.7) for _ in range(6)], sharing)
    for x, y in product(xs, repeat=2):
        if x is not y and rng.random() < 0.6:
            problem.add("int_ne", x, y)


def repeats(problem, rng, sharing):
    x, y = new_items(problem, rng, [range(4), range(4)], sharing)
    controls = [problem.new_bool(shown=rng.random() < 0.5) for _ in range(4)]
    for control in rng.choices([*controls, True, False], weights=[4] * 4 + [1, 1], k=4):
        problem.add(rng.choice(("int_le_reif", "int_le_imp")), x, rng.choice((y, 1)), control)
    problem.add("bool_clause", rng.sample(controls, 2), rng.sample(controls, rng.randint(0, 1)))


BUILDERS = {
    "table": table,
    "regular": regular,
    "circuit": tour("hcsp_circuit"),
    "subcircuit": tour("hcsp_subcircuit"),
    "lex": lex,
    "precedence": precedence,
    "disjunctive": disjunctive,
    "cumulative": cumulative,
    "long task": long_task,
    "pseudo-Boolean": pseudo_boolean,
    "big M": big_m,
    "cliques": cliques,
}
COSTLY = ("disjunctive", "cumulative")  # to enumerate


def built(builder, rng, sharing):
    problem = Problem()
    builder(problem, rng, sharing)
    return problem


@pytest.mark.parametrize("sharing", [0, 0.3])
@pytest.mark.parametrize("name", BUILDERS)
def test_no_solution_is_lost_and_every_explanation_holds(name, sharing):
    checked = 0
    for rng in seeded(f"{name} {sharing}", 4 if name in COSTLY else 10):
        problem = built(BUILDERS[name], rng, sharing)
        checked += check_problem(problem, rng)
        check_all_solutions(problem)
    assert checked > 0


def test_repeated_constraints_keep_the_visible_solutions():
    for rng in seeded("repeats", 200):
        check_all_solutions(built(repeats, rng, 0.1))


@pytest.mark.parametrize("name", ["table", "regular", "lex", "precedence"])
def test_every_value_left_has_a_solution(name):
    fixpoints = 0
    for rng in seeded(f"consistent {name}", 15):
        problem = built(BUILDERS[name], rng, 0)
        probe, solutions = open_probe(problem), problem.solutions()
        assert probe.propagate() == bool(solutions)
        for is_consistent in dives(probe, rng) if solutions else ():
            assert is_consistent, problem.text
            domains = model_domains(probe)
            left = [s for s in solutions if all(map(list.__contains__, domains, s))]
            supported = [sorted(set(values)) for values in zip(*left, strict=True)]
            assert list(map(sorted, domains)) == supported, problem.text
            fixpoints += 1
    assert fixpoints > 50


def pruned(name, domains, arguments):
    """The domains at the root, or None if it fails."""
    problem = Problem()
    problem.add(name, *arguments([problem.new_int(domain) for domain in domains]))
    probe = open_probe(problem)
    return list(map(sorted, model_domains(probe))) if probe.propagate() else None


def on_machine(domains, durations):
    return pruned("hcsp_disjunctive", domains, lambda xs: (xs, durations))


def test_an_overloaded_machine_fails_without_compulsory_parts():
    assert on_machine([range(6)] * 3, [3, 3, 3]) is None


def test_edge_finding_puts_a_task_after_a_set_or_before_it():
    assert on_machine([range(1, 7), range(1, 7), range(20)], [3, 3, 4])[2][0] == 7
    assert on_machine([range(12, 18), range(12, 18), range(18)], [3, 3, 4])[2][-1] == 10


def test_detectable_precedences_add_up():
    assert on_machine([range(15), range(1, 18), range(14, 31)], [11, 10, 5])[2][0] == 21


def test_time_tabling_bounds_starts_durations_demands_and_capacity():
    def beside(domain, arguments):  # a task that takes 2 of the resource from 4 to 6
        return pruned("hcsp_cumulative", [domain], lambda xs: arguments(*xs))[0]

    assert beside(range(3, 9), lambda x: ([4, x], [2, 2], [2, 2], 3)) == [6, 7, 8]
    assert beside(range(6), lambda x: ([4, x], [2, 2], [2, 2], 3)) == [0, 1, 2]
    assert beside(range(9), lambda x: ([4, 2], [2, x], [2, 2], 3)) == [0, 1, 2]
    assert beside(range(9), lambda x: ([4, 3], [2, 2], [2, x], 3)) == [0, 1]
    assert beside(range(6), lambda x: ([4, 3], [2, 2], [2, 2], x)) == [4, 5]


def test_a_path_may_not_close_early():
    domains = [[1], [2], *[range(6)] * 4]
    assert pruned("hcsp_circuit", domains, lambda xs: (xs, 0))[2] == [3, 4, 5]


def test_a_circuit_needs_a_way_out_of_every_part():
    domains = [*[range(3)] * 3, *[range(3, 6)] * 3]
    assert pruned("hcsp_circuit", domains, lambda xs: (xs, 0)) is None


def test_a_subcircuit_leaves_out_what_is_off_its_cycle_or_out_of_reach():
    for near in ([[1], [0], range(6)], [[1, 2], range(3), range(3)]):
        domains = [*near, *[range(3, 6)] * 3]
        assert pruned("hcsp_subcircuit", domains, lambda xs: (xs, 0))[3:] == [[3], [4], [5]]


@pytest.mark.parametrize("members", [(0,), (0, 4)])
@pytest.mark.parametrize("cut", [0, 3])
def test_a_cut_between_two_triangles_is_explained(cut, members):
    """Two bridges lead each way. With a member on both sides, losing a pair is a failure."""
    problem = Problem()
    bridges = {0: [3], 3: [0], 1: [4], 4: [1]}
    xs = [
        problem.new_int([*range(n // 3 * 3, n // 3 * 3 + 3), *bridges.get(n, [])]) for n in range(6)
    ]
    problem.add("hcsp_subcircuit", xs, 0)
    probe = open_probe(problem)
    solutions = Points(engine_solutions(probe))
    root = [probe.values(var) for var in probe.variables()]
    for node, value in [*((n, n) for n in members), *((n, *bridges[n]) for n in (cut, cut + 1))]:
        assert probe.propagate()
        decide_on(probe, xs[node], value, value, inside=False)
    assert probe.propagate() == (len(members) == 1)
    if len(members) == 1:
        assert model_domains(probe)[3:] == [[3], [4], [5]]
        assert check_explanations(probe, next(seeded("cut", 1)), root, solutions)
    else:
        check_failure(probe, root, solutions)


def test_a_clique_of_disequalities_is_refuted_without_search():
    problem = Problem()
    xs = [problem.new_int(range(7)) for _ in range(8)]
    for index, x in enumerate(xs):
        for y in xs[:index]:
            problem.add("int_ne", x, y)
    outcome = solve(problem.text)
    assert not outcome.solutions
    assert outcome.statistics["failures"] <= 1


@pytest.mark.parametrize("name", ["disjunctive", "cumulative", "lex_less", "table"])
def test_values_at_the_limit(name):
    extremes = [-LIMIT, 1 - LIMIT, 0, 1, LIMIT - 1, LIMIT]
    for rng in seeded(f"limit {name}", 25):
        problem = Problem()
        xs = [problem.new_int(rng.sample(extremes, 2)) for _ in range(6)]
        sizes = [rng.choice([1, LIMIT, LIMIT, problem.new_int([0, LIMIT])]) for _ in range(2)] * 3
        arguments = {
            "disjunctive": (xs, [rng.choice((0, 0, 1, size)) for size in sizes]),
            "cumulative": (xs, sizes, [rng.choice((1, LIMIT // 2, *sizes)) for _ in xs], LIMIT),
            "lex_less": (xs[:3], xs[3:]),
            "table": (xs, [rng.choice(x.domain) for _ in range(9) for x in xs]),
        }
        problem.add(f"hcsp_{name}", *arguments[name])
        check_all_solutions(problem)


def test_lex_sees_that_a_variable_is_below_its_own_successor():
    problem = Problem()
    x, successor = (problem.new_int(range(10**5)) for _ in range(2))
    problem.add("int_lin_eq", [1, -1], [successor, x], 1)
    problem.add("hcsp_lex_lesseq", [successor, problem.new_int(range(2))], [x, 0])
    outcome = solve(problem.text)
    assert not outcome.solutions
    assert outcome.statistics["propagations"] < 100
