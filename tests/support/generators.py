"""Seeded random problems, small enough to enumerate."""

import math
import os
import random

from support.global_arguments import GLOBAL_ARGUMENTS
from support.oracle import BUILTINS, RELATIONS
from support.problem import Constraint, Problem, evaluate, text_of

LARGEST = 2**60  # the solver promises to handle values up to this size
SELECTIONS = """input_order first_fail anti_first_fail smallest largest occurrence most_constrained
    max_regret dom_w_deg impact""".split()
CHOICES = """indomain indomain_min indomain_max indomain_middle indomain_median indomain_random
    indomain_split indomain_reverse_split indomain_split_random indomain_interval outdomain_min
    outdomain_max outdomain_median outdomain_random""".split()
RESTARTS = """restart_none restart_constant(1) restart_constant(5) restart_linear(2) restart_luby(1)
    restart_geometric(1.5,2)""".split()


def seeded(label, count):
    """`count` random generators. HCSP_SEEDS=n gives n times as many, for a longer campaign."""
    for seed in range(math.ceil(count * float(os.environ.get("HCSP_SEEDS", "1")))):
        yield random.Random(f"{label} {seed}")


class SmallValues:
    """Where a generator's numbers come from."""

    def __init__(self, rng):
        self.rng = rng

    def value(self):
        return self.rng.randint(-4, 5)

    def coefficient(self):
        return self.rng.choice((-5, -3, -2, -1, -1, -1, 0, 1, 1, 1, 2, 3, 4))

    def domain(self):
        rng = self.rng
        if rng.random() < 0.4:
            return {self.value() for _ in range(rng.randint(1, 6))}
        low = rng.randint(-4, 2)
        return range(low, low + rng.randint(1, 6))


class HugeValues(SmallValues):
    """Numbers around the places where 32- and 64-bit arithmetic breaks."""

    CENTRES = (0, 0, 0, 0, 2**30, 2**31, 2**32, 2**59, LARGEST)

    def value(self):
        size = self.rng.choice(self.CENTRES) - self.rng.randint(0, 2)
        return self.rng.choice((size, -size))

    def coefficient(self):
        return self.value() if self.rng.random() < 0.4 else super().coefficient()

    def domain(self):
        if self.rng.random() < 0.7:
            return {self.value() for _ in range(self.rng.randint(2, 6))}
        low = min(self.value(), LARGEST - 3)
        return range(low, low + 4)


class Builder:
    """Draws arguments, declaring new variables while the search space stays within `space`."""

    def __init__(self, rng, numbers, space, reuse):
        self.rng = rng
        self.numbers = numbers(rng)
        self.space = space
        self.reuse = reuse  # the chance of taking a variable that exists already
        self.problem = Problem()

    def variable(self, is_bool):
        problem = self.problem
        known = [v for v in problem.variables if v.is_bool == is_bool]
        if known and (self.is_full() or self.rng.random() < self.reuse):
            return self.rng.choice(known)
        return problem.new_bool() if is_bool else problem.new_int(self.numbers.domain())

    def scalar(self, kind):
        rng = self.rng
        if kind == "s":
            return frozenset(self.numbers.domain() if rng.random() < 0.9 else ())
        if kind in "ib" and rng.random() < 0.87:
            return self.variable(kind == "b")
        return rng.random() < 0.5 if kind in "bt" else self.numbers.value()

    def array(self, kind):
        return [self.scalar(kind) for _ in range(self.rng.choice((0, 1, 2, 2, 2, 3, 3, 3, 4, 5)))]

    def arguments(self, name):
        signature = BUILTINS[name].signature
        if "_lin_" in name:
            return self.linear_arguments(signature)
        if name in GLOBAL_ARGUMENTS:
            return GLOBAL_ARGUMENTS[name](self)
        arguments = [self.array(k.lower()) if k.isupper() else self.scalar(k) for k in signature]
        if name.endswith("_element") and self.rng.random() < 0.5:
            arguments[0] = self.index(arguments[0], len(arguments[1]))
        return arguments

    def near(self, lo, hi):
        """Mostly a new variable with most of the values lo..hi, and perhaps one more."""
        rng = self.rng
        if self.is_full() or rng.random() < self.reuse:
            return self.scalar("i")
        values = [value for value in range(lo, hi + 1) if rng.random() < 0.85]
        return self.problem.new_int([*values, rng.randint(lo - 1, max(lo, hi + 1))])

    def is_full(self):
        return math.prod(len(v.domain) for v in self.problem.variables) > self.space

    def index(self, fallback, length):
        if self.is_full():
            return fallback
        return self.problem.new_int(range(self.rng.randint(0, 1), length + 2))

    def linear_arguments(self, signature):
        """The right-hand side is usually one that the sum can reach."""
        terms = self.array(signature[1].lower())
        coefficients = [self.numbers.coefficient() for _ in terms]
        rest = [self.scalar(kind) for kind in signature[2:]]
        point = evaluate(terms, [self.rng.choice(v.domain) for v in self.problem.variables])
        total = sum(a * x for a, x in zip(coefficients, point, strict=True))
        if signature[2] == "k" and abs(total) <= LARGEST and self.rng.random() < 0.7:
            rest[0] = total
        return [coefficients, terms, *rest]

    def constraint(self, name):
        annotations = self.rng.choice(("", "", "", " :: domain", " :: domain", " :: bounds"))
        return Constraint(name, tuple(self.arguments(name)), annotations)


def single_constraint(name, rng, numbers=SmallValues):
    """One constraint of the builtin `name`, with every variable shown."""
    builder = Builder(rng, numbers, space=300, reuse=rng.choice((0, 0, 0.15, 0.5)))
    builder.problem.constraints.append(builder.constraint(name))
    return builder.problem


def mixed_problem(rng, numbers=SmallValues):
    """Several constraints over shared variables, most of them true at one random point."""
    builder = Builder(rng, numbers, space=400, reuse=0.5)
    problem = builder.problem
    for is_bool in (False, False, True):
        builder.variable(is_bool)
    point = []
    for _ in range(rng.randint(2, 9)):
        if rng.random() < 0.35:
            rng.choice(GLUE)(builder)
        else:
            _add_mostly_true(builder, point)
    rng.shuffle(problem.constraints)
    return problem


def _add_mostly_true(builder, point):
    rng, problem = builder.rng, builder.problem
    name = rng.choice(list(BUILTINS))
    for _ in range(20):
        constraint = builder.constraint(name)
        for variable in problem.variables[len(point) :]:
            point.append(_fitting_value(rng, problem, point, variable))
        if constraint.holds(point) or rng.random() < 0.02:
            problem.constraints.append(constraint)
            return


def _fitting_value(rng, problem, point, variable):
    """A next value for `point` that the constraints so far allow, if there is one."""
    due = [
        constraint
        for constraint in problem.constraints
        if max((v.index for v in constraint.variables()), default=-1) == variable.index
    ]
    fitting = [x for x in variable.domain if all(c.holds([*point, x]) for c in due)]
    return rng.choice(fitting or variable.domain)


def _define(builder, variable, name, *arguments):
    """Add a definition, half of the time annotated as MiniZinc would."""
    annotations = ""
    if builder.rng.random() < 0.5:
        variable.annotations = " :: var_is_introduced :: is_defined_var"
        annotations = f" :: defines_var({variable.name})"
    builder.problem.add(name, *arguments, annotations=annotations)


def _indicator(builder):
    b = builder.variable(True)
    x = builder.problem.new_int(builder.rng.choice(([0, 1], [0, 1], [-1, 0, 1, 2], [1, 2], [0])))
    _define(builder, x, "bool2int", b, x)


def _negation(builder):
    p, q = builder.variable(True), builder.problem.new_bool()
    _define(builder, q, builder.rng.choice(("bool_not", "bool_eq")), p, q)


def _affine_copy(builder):
    rng, x = builder.rng, builder.variable(False)
    scale, offset = rng.choice((1, 1, -1, -1, 2)), rng.randint(-3, 3)
    image = [scale * value + offset for value in x.domain]
    kept = [value for value in image if abs(value) <= LARGEST and rng.random() < 0.85]
    y = builder.problem.new_int([*kept, offset])
    _define(builder, y, "int_lin_eq", [1, -scale], [y, x], offset)


def _literal(builder):
    rng, x = builder.rng, builder.variable(False)
    b = builder.problem.new_bool() if rng.random() < 0.8 else builder.variable(True)
    sides = [x, min(LARGEST, rng.choice(x.domain) + rng.choice((0, 0, 0, 1)))]
    rng.shuffle(sides)
    name = f"int_{rng.choice(('eq', 'ne', 'le', 'lt'))}_{rng.choice(('reif', 'reif', 'imp'))}"
    _define(builder, b, name, *sides, b)


def _hidden_control(builder):
    """A half reification whose control is not shown, and has either sign in a clause."""
    rng = builder.rng
    name = rng.choice(list(RELATIONS))
    arguments = builder.arguments(name)
    others = [builder.variable(True) for _ in range(rng.randint(0, 2))]
    control = builder.problem.new_bool(shown=False)
    _define(builder, control, f"{name}_imp", *arguments, control)
    sides = ([control, *others[:1]], others[1:])
    builder.problem.add("bool_clause", *(sides if rng.random() < 0.6 else sides[::-1]))


GLUE = (_indicator, _negation, _affine_copy, _literal, _literal, _hidden_control)


def hide_some(rng, problem):
    for variable in problem.variables:
        variable.shown &= rng.random() < 0.6


def add_objective(rng, problem):
    problem.goal = rng.choice(("minimize", "maximize"))
    problem.objective = rng.choice([v for v in problem.variables if not v.is_bool])


def search_annotation(variables, selection, choice):
    kind = "bool" if variables and variables[0].is_bool else "int"
    return f"{kind}_search({text_of(variables)}, {selection}, {choice}, complete)"


def add_random_search(rng, problem):
    """Phases over some of the variables, perhaps with restarts and a warm start."""
    phases = []
    for _ in range(rng.randint(0, 3)):
        is_bool = rng.random() < 0.3
        pool = [v for v in problem.variables if v.is_bool == is_bool]
        variables = rng.sample(pool, rng.randint(0, len(pool)))
        phases.append(search_annotation(variables, rng.choice(SELECTIONS), rng.choice(CHOICES)))
    if phases:
        problem.search.append(f"seq_search([{', '.join(phases)}])" if phases[1:] else phases[0])
    if rng.random() < 0.3:
        problem.search.append(rng.choice(RESTARTS))
    if rng.random() < 0.2:
        hinted = [v for v in problem.variables if not v.is_bool and rng.random() < 0.6]
        values = [rng.choice([*v.domain[:8], 0]) for v in hinted]
        problem.search.append(f"warm_start({text_of(hinted)}, {text_of(values)})")


def random_settings(rng, learning_modes):
    return {
        "free_search": rng.random() < 0.5,
        "learning": rng.choice([*learning_modes, "clauses", "clauses"]),
        "seed": rng.getrandbits(64),
        "restart_scale": rng.choice((1, 2, 100)),
        "slice_work": rng.choice((1, 3, 10, 100_000)),
        "optimise_with": rng.choice(("all", "all", "neighbourhoods", "cores", "steps")),
        "strengthens": rng.random() < 0.8,
        "reduce_interval": rng.choice((1, 5, 2000)),
        "alldiff_explain": rng.choice(("mos", "hall")),
        "linear_alldiff": rng.choice(("auto", "on", "off")),
        "alldiff_overlap": rng.choice(("auto", "on", "off")),
        "shows_improvements": rng.random() < 0.5,
        "learning_stretch": rng.choice((1, 2, 5, 1000)),
        "max_level_size": rng.choice((0, 0, 4, 1 << 16)),
        "creep_rounds": rng.choice((0, 256)),
        "lp": rng.choice(("auto", "on", "off")),
        "is_final": rng.random() < 0.7,
    }
