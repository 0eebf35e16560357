"""Problems too large to enumerate, whose answers are known by other means."""

from itertools import combinations, pairwise

from support.generators import search_annotation
from support.oracle import dot
from support.problem import Problem


def queens(size):
    problem = Problem()
    rows = [problem.new_int(range(size)) for _ in range(size)]
    problem.add("fzn_all_different_int", rows)
    for (i, x), (j, y) in combinations(enumerate(rows), 2):
        problem.add("int_lin_ne", [1, -1], [x, y], j - i)
        problem.add("int_lin_ne", [1, -1], [x, y], i - j)
    return problem


def pigeons(count, holes):
    """By disequalities, which take any solver without counting exponential time to refute.

    Pigeon n numbers the holes from n, or presolve would see the alldifferent.
    """
    problem = Problem()
    for x, y in combinations([problem.new_int(range(n, n + holes)) for n in range(count)], 2):
        problem.add("int_lin_ne", [1, -1], [x, y], x.index - y.index)
    return problem


def fewest_holes(count):
    """The optimum, `count - 1`, comes at once and is very hard to prove."""
    problem = pigeons(count, 2 * count)
    birds = list(problem.variables)
    problem.goal, problem.objective = "minimize", problem.new_int(range(2 * count))
    for bird in birds:
        problem.add("int_lin_le", [1, -1], [bird, problem.objective], bird.index)
    problem.search = [search_annotation([problem.objective, *birds], "input_order", "indomain_max")]
    return problem


def golomb_ruler(marks):
    problem = Problem()
    positions = [problem.new_int(range(marks**2 if i else 1)) for i in range(marks)]
    distances = []
    for x, y in combinations(positions, 2):
        distances.append(problem.new_int(range(1, marks**2), shown=False))
        problem.add("int_plus", x, distances[-1], y)
    problem.add("fzn_all_different_int", distances)
    problem.goal, problem.objective = "minimize", positions[-1]
    return problem


def planted_formula(rng, size, clauses):
    """Clauses over assorted reified constraints, and a point that satisfies them all."""
    problem = Problem()
    numbers = [problem.new_int(rng.sample(range(-4, 6), 5)) for _ in range(size)]
    point = [rng.choice(x.domain) for x in numbers]
    atoms = [_planted_atom(rng, problem, numbers, point) for _ in range(5 * size)]
    while clauses:
        literals = [(atom, rng.random() < 0.5) for atom in rng.sample(atoms, 3)]
        agreeing = sum(point[atom.index] == sign for atom, sign in literals)
        if agreeing and rng.random() < 0.5 ** (agreeing - 1):  # or signs would give the point away
            sides = ([atom for atom, sign in literals if sign == side] for side in (True, False))
            problem.add("bool_clause", *sides)
            clauses -= 1
    return problem, point


def _planted_atom(rng, problem, numbers, point):
    x, y, z = rng.sample(numbers, 3)
    weights = [rng.choice((-3, -2, -1, 1, 2, 3)) for _ in range(3)]
    name, *arguments = rng.choice(
        (
            ("int_le", x, y),
            ("int_ne", x, y),
            ("int_le", x, rng.choice(x.domain[:-1])),
            ("int_eq", x, rng.choice(x.domain)),
            ("set_in", x, frozenset(rng.sample(x.domain, 2))),
            ("int_lin_le", weights, [x, y, z], rng.randint(-3, 3)),
            ("int_lin_eq", [1, -1], [x, y], rng.randint(-2, 2)),
            ("int_le", None, z),
        )
    )
    if arguments[0] is None:
        arguments[0] = _planted_function(rng, problem, numbers, point)
    atom = problem.new_bool(shown=False)
    problem.add(f"{name}_reif", *arguments, atom)
    point.append(int(problem.constraints[-1].holds([*point, 1])))
    return atom


def _planted_function(rng, problem, numbers, point):
    x, y, *others = rng.sample(numbers, 6)
    result = problem.new_int(range(-25, 26), shown=False)
    candidates = [(f"int_{name}", x, y, result) for name in ("times", "min", "max", "div", "mod")]
    candidates += [("array_var_int_element", x, [y, *others], result), ("int_abs", x, result)]
    while True:
        problem.add(*rng.choice(candidates))
        if values := [z for z in result.domain if problem.constraints[-1].holds([*point, z])]:
            point += values
            return result
        problem.constraints.pop()


def market_split(rng, size, rows):
    """Equations over 0/1 variables, and a point that satisfies them."""
    problem = Problem()
    items = [problem.new_int([0, 1]) for _ in range(size)]
    point = [rng.randint(0, 1) for _ in items]
    for _ in range(rows):
        weights = [rng.randint(1, 40) for _ in items]
        problem.add("int_lin_eq", weights, items, dot(weights, point))
    return problem, point


def pigeons_by_sums(rng, holes):
    """One pigeon too many, as 0/1 inequalities in random order."""
    problem = Problem()
    sits = [[problem.new_int([0, 1]) for _ in range(holes)] for _ in range(holes + 1)]
    for row in sits:
        problem.add("int_lin_le", [-1] * holes, row, -1)
    for column in zip(*sits, strict=True):
        problem.add("int_lin_le", [1] * (holes + 1), list(column), 1)
    rng.shuffle(problem.constraints)
    return problem


def odd_charge(rng, vertices):
    """A parity at each vertex of a random graph of degree 4. Their sum says that 0 = 1."""
    problem = Problem()
    ends = [vertex for vertex in range(vertices) for _ in range(4)]
    rng.shuffle(ends)
    edges = [[] for _ in range(vertices)]
    for u, v in zip(ends[::2], ends[1::2], strict=True):
        edges[u].append(problem.new_bool())
        edges[v].append(edges[u][-1])
    for vertex, incident in enumerate(edges):
        problem.add("array_bool_xor", [*incident, vertex > 0])
    return problem


def cycles_either_way(rng, length, width):
    """A chain of strict steps, and two ways to close it."""
    problem = Problem()
    chain = [problem.new_int(range(width)) for _ in range(length)]
    rng.shuffle(chain)
    for x, y in pairwise(chain):
        problem.add("int_lin_le", [1, -1], [x, y], -rng.randint(1, 3))
    ways = [problem.new_bool(shown=False) for _ in range(2)]
    for way, x in zip(ways, rng.sample(chain[:-1], 2), strict=True):
        problem.add("int_le_imp", chain[-1], x, way)
    problem.add("bool_clause", ways, [])
    rng.shuffle(problem.constraints)
    return problem


def planted_comparisons(rng, size, clauses):
    """Clauses of comparisons, sums and parities over sparse domains, and a point that fits."""
    problem = Problem()
    numbers = [problem.new_int(rng.sample(range(24), 7)) for _ in range(size)]
    bits = [problem.new_bool() for _ in range(size)]
    point = [rng.choice(x.domain) for x in numbers + bits]
    kinds = rng.choice(((0,), (0,), (0, 1), (0, 1, 2, 3, 4)))
    for _ in range(clauses):
        atoms = [_comparison(rng, problem, numbers, bits, point, kinds) for _ in range(2)]
        signs = [rng.random() < 0.5 for _ in atoms]
        if all(point[atom.index] != sign for atom, sign in zip(atoms, signs, strict=True)):
            signs[0] = not signs[0]
        sides = ([a for a, s in zip(atoms, signs, strict=True) if s == side] for side in (1, 0))
        problem.add("bool_clause", *sides)
    return problem, point


def _comparison(rng, problem, numbers, bits, point, kinds):
    x, y, z = rng.sample(numbers, 3)
    name, *arguments = (
        ("int_le", x, y),
        ("int_lin_le", [1, rng.choice((-1, 1))], [x, y], rng.randint(-5, 20)),
        (
            "int_lin_le",
            [rng.choice((-2, -1, 1, 3)) for _ in range(3)],
            [x, y, z],
            rng.randint(0, 9),
        ),
        ("int_lin_eq", [1, -1], [x, y], rng.randint(-2, 2)),
        ("bool_eq", *rng.sample(bits, 2)),
    )[rng.choice(kinds)]
    atom = problem.new_bool(shown=False)
    problem.add(f"{name}_reif", *arguments, atom)
    point.append(int(problem.constraints[-1].holds([*point, 1])))
    return atom


def detours(rng):
    """`x <= y` by way of either of two sparse variables, between the ends of a short ring."""
    problem = Problem()
    ring = [problem.new_int(range(12)) for _ in range(rng.randint(2, 3))]
    for x, y in pairwise([*ring, ring[0]]):
        ways = [problem.new_bool(shown=False) for _ in range(2)]
        stops = [0, 11, rng.choice((0, rng.randrange(12)))]
        for way in ways:
            between = problem.new_int(stops, shown=False)
            problem.add("int_le_imp", x, between, way)
            problem.add("int_le_imp", between, y, way)
        problem.add("bool_clause", [*ways, problem.new_bool()], [])
    order = rng.sample(problem.variables, len(problem.variables))
    problem.search = [search_annotation([x], "input_order", "indomain_random") for x in order]
    problem.search = [f"seq_search([{', '.join(problem.search)}])", "restart_constant(1)"]
    return problem
