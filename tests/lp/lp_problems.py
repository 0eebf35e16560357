"""Small optimisation problems of the kinds that cuts are made for."""

from itertools import combinations

from support.oracle import dot
from support.problem import Problem, evaluate


def with_cost(problem, goal, coefficients, xs):
    ends = [
        sorted((a * x.domain[0], a * x.domain[-1])) for a, x in zip(coefficients, xs, strict=True)
    ]
    least, most = map(sum, zip(*ends, strict=True))
    problem.goal, problem.objective = goal, problem.new_int(range(least, most + 1))
    problem.add("int_lin_eq", [*coefficients, -1], [*xs, problem.objective], 0)
    return problem


def solutions_with_cost(problem):
    """Of a problem made by `with_cost`, without trying each value of the cost."""
    coefficients, (*xs, _), _ = problem.constraints[-1].arguments
    rest = Problem(problem.variables[:-1], problem.constraints[:-1])
    return [(*values, dot(coefficients[:-1], evaluate(xs, values))) for values in rest.solutions()]


def draw(rng, count, lo, hi):
    return [rng.randint(lo, hi) for _ in range(count)]


def integers(problem, count, lo, hi):
    return [problem.new_int(range(lo, hi + 1)) for _ in range(count)]


def knapsack(rng, scale=1):
    problem = Problem()
    xs = integers(problem, 7, 0, 1)
    for _ in range(rng.randint(1, 2)):
        weights = [rng.choice((1, 1, 1, 1, -1)) * w for w in draw(rng, 7, 2 * scale, 20 * scale)]
        problem.add("int_lin_le", weights, xs, sum(weights) // 2)
    return with_cost(problem, "maximize", draw(rng, 7, 1, 9), xs)


def covering(rng, scale=1):
    problem = Problem()
    low = rng.randint(-2, 1)
    xs = integers(problem, 4, low, low + 3)
    for _ in range(3):
        amounts = draw(rng, 4, 0, 9 * scale)
        demand = sum(amounts) * low + sum(amounts) * rng.randint(10, 20) // 10
        problem.add("int_lin_le", [-amount for amount in amounts], xs, -demand)
    return with_cost(problem, "minimize", draw(rng, 4, 2, 7), xs)


def odd_cycle(rng):
    """An independent set, in a cycle with some chords."""
    problem = Problem()
    xs = integers(problem, rng.choice((5, 7, 9)), 0, 1)
    chords = rng.sample(list(combinations(xs, 2)), rng.randint(0, 4))
    for pair in [*zip(xs, xs[1:] + xs[:1], strict=True), *chords]:
        problem.add("int_lin_le", [1, 1], list(pair), 1)
    return with_cost(problem, "maximize", draw(rng, len(xs), 4, 5), xs)


def fixed_charge(rng):
    problem = Problem()
    flows, switches = integers(problem, 3, 0, 5), integers(problem, 3, 0, 1)
    for flow, switch in zip(flows, switches, strict=True):
        problem.add("int_lin_le", [1, -rng.randint(3, 5)], [flow, switch], 0)
    problem.add("int_lin_eq", [1, 1, 1], flows, rng.randint(4, 8))
    costs = draw(rng, 3, 1, 3) + draw(rng, 3, 5, 12)
    return with_cost(problem, "minimize", costs, flows + switches)


def _tour(rng, name, skipping):
    """Two clusters of nodes, far apart."""
    problem, first, nodes = Problem(), rng.randint(-1, 1), rng.randint(4, 5)
    successors = integers(problem, nodes, first, first + nodes - 1)
    problem.add(name, successors, first)
    legs = []
    for node, successor in enumerate(successors):
        lengths = [rng.randint(0, 1) + 3 * (node % 2 != to % 2) for to in range(nodes)]
        lengths[node] = rng.choice(skipping)
        index = problem.new_int(range(1, nodes + 1))
        problem.add("int_lin_eq", [1, -1], [index, successor], 1 - first)
        legs.append(lookup(problem, index, lengths))
    return with_cost(problem, "minimize", [1] * nodes, legs)


def circuit(rng):
    return _tour(rng, "hcsp_circuit", [0])


def subcircuit(rng):
    return _tour(rng, "hcsp_subcircuit", [1, 5, 5])


def _starts(rng, problem, count, horizon):
    origin = rng.randint(-3, 3)
    return [
        problem.new_int(range(origin + rng.randint(0, 1), origin + horizon)) for _ in range(count)
    ]


def disjunctive(rng):
    problem = Problem()
    starts = _starts(rng, problem, 3, 8)
    durations = [*draw(rng, 2, 1, 3), problem.new_int(range(rng.randint(0, 2), 3))]
    problem.add("hcsp_disjunctive", starts, durations)
    return with_cost(problem, "minimize", draw(rng, 3, 1, 3), starts)


def cumulative(rng):
    problem = Problem()
    starts = _starts(rng, problem, 4, 5)
    demands = [*draw(rng, 3, 1, 3), problem.new_int([2, 3])]
    problem.add("hcsp_cumulative", starts, draw(rng, 4, 1, 2), demands, problem.new_int([3, 4]))
    return with_cost(problem, "minimize", draw(rng, 4, 1, 3), starts)


def heavy_knapsack(rng):
    return knapsack(rng, 10 ** rng.randint(3, 15) // 20)


def heavy_covering(rng):
    return covering(rng, 10 ** rng.randint(3, 15) // 9)


def assignment(rng, size):
    """By alldifferent and element."""
    problem, costs = Problem(), [draw(rng, size, 1, 99) for _ in range(size)]
    tasks = integers(problem, size, 1, size)
    problem.add("fzn_all_different_int", tasks)
    paid = [lookup(problem, task, row) for task, row in zip(tasks, costs, strict=True)]
    return with_cost(problem, "minimize", [1] * size, paid), costs


def lookup(problem, index, array):
    value = problem.new_int(array)
    problem.add("array_int_element", index, array, value)
    return value


def transportation(rng, size):
    problem, planted = Problem(), [draw(rng, size, 0, 9) for _ in range(size)]
    flows = [integers(problem, size, 0, 40) for _ in range(size)]
    columns = zip(zip(*flows, strict=True), zip(*planted, strict=True), strict=True)
    for line, amounts in (*zip(flows, planted, strict=True), *columns):
        problem.add("int_lin_eq", [1] * size, list(line), sum(amounts))
    arcs = [flow for row in flows for flow in row]
    return with_cost(problem, "minimize", draw(rng, len(arcs), 1, 50), arcs)


def facility_location(rng, sites, customers):
    """By `open[site[c]]`. All are on one road, where the strong formulation has no gap."""
    problem, places, rents = Problem(), draw(rng, sites, 0, 99), draw(rng, sites, 20, 60)
    are_open = [problem.new_bool() for _ in places]
    rented = integers(problem, sites, 0, 1)
    for is_open, is_rented in zip(are_open, rented, strict=True):
        problem.add("bool2int", is_open, is_rented)
    distances = [[abs(home - place) for place in places] for home in draw(rng, customers, 0, 99)]
    trips = []
    for site, row in zip(integers(problem, customers, 1, sites), distances, strict=True):
        problem.add("array_var_bool_element", site, are_open, True)
        trips.append(lookup(problem, site, row))
    return with_cost(problem, "minimize", rents + [1] * customers, rented + trips), rents, distances


def integer_program(rng):
    """Too large to enumerate. Its rows are all but tight at one point, so some have no solution."""
    problem, size = Problem(), rng.randint(12, 22)
    lows = draw(rng, size, -5, 1)
    xs = [problem.new_int(range(low, low + rng.choice((2, 2, 4, 12, 200)))) for low in lows]
    point = {x: rng.choice(x.domain) for x in xs}
    for _ in range(rng.randint(4, 10)):
        terms = rng.sample(xs, rng.randint(2, 8))
        coefficients = draw(rng, len(terms), -9, 15)
        total = sum(a * point[x] for a, x in zip(coefficients, terms, strict=True))
        name = rng.choice(("int_lin_le", "int_lin_le", "int_lin_le", "int_lin_eq"))
        problem.add(name, coefficients, terms, total + rng.choice((0, 0, 0, 1, -3)))
    return with_cost(problem, rng.choice(("minimize", "maximize")), draw(rng, size, -20, 20), xs)


KINDS = (
    *(knapsack, covering, odd_cycle, fixed_charge, circuit, subcircuit, disjunctive, cumulative),
    *(heavy_knapsack, heavy_covering),
)
