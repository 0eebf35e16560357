"""Problems too large to enumerate, whose answers are known by other means."""

from itertools import combinations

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
    """By disequalities, which take any solver without counting exponential time to refute."""
    problem = Problem()
    for x, y in combinations([problem.new_int(range(holes)) for _ in range(count)], 2):
        problem.add("int_ne", x, y)
    return problem


def fewest_holes(count):
    """The optimum, `count - 1`, comes at once and is very hard to prove."""
    problem = pigeons(count, 2 * count)
    birds = list(problem.variables)
    problem.goal, problem.objective = "minimize", problem.new_int(range(2 * count))
    for bird in birds:
        problem.add("int_le", bird, problem.objective)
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
