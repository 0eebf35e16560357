"""Draws the case of a seed, enumerating as it goes.

Knowing the solutions so far, it can keep a planted one alive and stop at any number of them. A
hard model lets the table grow to tens of thousands of rows, and thins it with constraints that
propagate badly: NumPy filters those rows in milliseconds, and the solver has to search them.
"""

import random

from mzn_cases import Variable, subsets, text_of

from campaign import expressions as e
from campaign.cases import Annotation, Case
from campaign.enumeration import Table, TooLarge
from campaign.formulas import Formulas
from campaign.uses import STRETCHABLE, Use, name_of, size_of
from support.generators import CHOICES, RESTARTS, SELECTIONS, random_settings

HARD_SHARE = 0.8
PEAK_ROWS = 40_000  # of a hard model
EFFORT = 60_000  # rows with no thinning, past which it gets no more padding variables
POINTS = 120  # assignments of a global's variables; each costs a call of its meaning


class Builder:
    def __init__(self, rng, definitions):
        self.rng, self.definitions, self.table = rng, definitions, Table()
        self.formulas = Formulas(rng, self.table)
        self.is_hard = rng.random() < HARD_SHARE
        self.constraints, self.globals = [], set()
        self.thinned = 1  # the factor by which `thin` has cut the table so far

    def new_variable(self, kind, domain):
        variable = Variable(kind, len(self.table.variables), list(domain))
        self.table.add(variable, self.rng.randrange(len(domain)))
        return variable

    def add_any_variable(self):
        rng, kind, low = self.rng, self.rng.random(), self.rng.choice((-2, -1, 0, 0, 0, 1))
        if kind < 0.2:
            self.new_variable("bool", (False, True))
        elif kind < 0.27:
            self.new_variable("opt", (None, *range(low, low + rng.randint(1, 3))))
        elif kind < 0.34:
            self.new_variable("set", subsets(range(low, low + rng.randint(1, 3))))
        elif kind < 0.45:
            reach = rng.choice((5, 5, 70, 3000))
            self.new_variable("int", sorted(rng.sample(range(-reach, reach), rng.randint(2, 4))))
        else:
            self.new_variable("int", range(low, low + rng.choice((2, 3, 3, 3, 4, 4, 5, 8))))

    def post(self, constraint, keeps_first=True):
        """Posts it or its negation, whichever treats the first row as asked."""
        truths = constraint.values(self.table)
        if truths[0] != keeps_first:
            constraint, truths = e.NOT(constraint), ~truths
        self.constraints.append(constraint)
        self.table.keep(truths)

    def formula(self):
        if self.rng.random() < 0.15:
            return self.formulas.inequality(self.rng.randint(2, 8))
        return self.formulas.boolean(self.rng.randint(1, 2))

    def cut(self):
        """A constraint that is likely to remove rows."""
        is_tangle = self.rng.random() < (1 if self.is_hard else 0.1)
        return self.formulas.tangle() if is_tangle else self.formula()

    def thin(self, rows):
        before = len(self.table)
        while len(self.table) > rows:
            self.post(self.cut())
        self.thinned *= before / len(self.table)

    def refute(self):
        while len(self.table):
            self.post(self.formulas.tangle(), keeps_first=False)

    def add_loose_formulas(self):
        """They take part in conflicts, and leave most of the rows."""
        for _ in range(self.rng.randint(0, 4)):
            parts = [self.formula() for _ in range(3)]
            if any(map(self.formulas.planted, parts)):
                self.post(e.fold("exists", parts))

    def fill(self, rows):
        while len(self.table) < min(rows, EFFORT / self.thinned) / 2:
            self.add_any_variable()

    def add_puzzle(self):
        """Alldifferents that overlap, with sums over their variables."""
        rng, size, cells = self.rng, self.rng.randint(4, 6), []
        for _ in range(rng.randint(1, 3)):
            self.thin(PEAK_ROWS // size**2)
            known = {self.table.first_value(cell.index): cell for cell in cells}
            group = rng.sample(list(known.values()), min(len(known), rng.randint(2, 3)))
            taken = {self.table.first_value(cell.index) for cell in group}
            free = [value for value in range(size) if value not in taken]
            for value in rng.sample(free, min(len(free), 2 if cells else rng.randint(4, 5))):
                group.append(Variable("int", len(self.table.variables), list(range(size))))
                self.table.add(group[-1], value)
            cells += group
            terms = list(map(self.formulas.number_from, group))
            self.post(e.all_different(terms))
            total = self.formulas.sum(rng.sample(terms, rng.randint(3, len(terms))), 3)
            compare = rng.choice((e.AT_MOST, e.AT_LEAST, e.EQUAL))
            self.post(compare(total, e.Constant(self.formulas.planted(total))))
        self.globals.add("all_different")

    def draw_global(self, definitions, room, is_long=False):
        """Declares its variables, and returns it in a context."""
        rng, definition = self.rng, self.rng.choice(definitions)
        for _ in range(10):
            sharing = rng.choice((0.3, 0.7, 1))
            use, fresh = Use(definition, rng, is_long).bind(self.table, room, sharing)
            if size_of(variable for variable, _ in fresh) <= 5 * room:
                break
        for variable, value in fresh:
            self.table.add(variable, variable.domain.index(value))
        self.globals.add(name_of(definition))
        for _ in range(rng.choice((0, 0, 0, 1) if is_long else (0, 0, 1, 1, 2))):
            use = self.formulas.around(use, rng.randint(0, 1))
        return use

    def add_long_global(self):
        """It has too many assignments to try, so it is evaluated once the table is thin."""
        use = self.draw_global(STRETCHABLE, PEAK_ROWS // 8, is_long=True)
        self.fill(PEAK_ROWS // 2)
        self.thin(5 * POINTS)
        self.post(use)

    def build(self, rows):
        """Leaves at most so many solutions."""
        rng = self.rng
        self.add_any_variable()
        self.add_any_variable()
        kind = rng.random() if self.is_hard else 1
        if kind < 0.25:
            self.add_puzzle()
        elif kind < 0.55:
            self.add_long_global()
        for _ in range(rng.randint(1, 3 if self.is_hard else 4)):
            self.thin(PEAK_ROWS // 20 if self.is_hard else 60)
            self.post(self.draw_global(self.definitions, POINTS))
        if self.is_hard:
            self.add_loose_formulas()
            self.fill(PEAK_ROWS)
        else:
            self.post(self.formula())
        self.thin(rows)


def case_of(seed, definitions):
    """The case, its solutions, and the names of its globals."""
    rng = random.Random(f"campaign {seed}")
    while True:
        try:
            return _draw_case(rng, definitions)
        except TooLarge:
            continue


def _draw_case(rng, definitions):
    builder = Builder(rng, definitions)
    goal = rng.choice(("satisfy", "satisfy", "satisfy", "minimize", "maximize"))
    sizes = (0, 3, 30, 100) if goal == "satisfy" else (0, 10, 10, 50, 50, 50, 300, 1500)
    rows = rng.choice(sizes)
    builder.build(rows or 3)
    objective = e.Constant(0) if goal == "satisfy" else builder.formulas.objective()
    if rows == 0:
        builder.refute()
    variables = tuple(builder.table.variables.values())
    hiding = rng.choice((0, 0, 0.2, 0.6))
    route = _route(rng, builder.is_hard, has_proof=rows == 0 or goal != "satisfy")
    lists = goal == "satisfy" and route == "plain" and rng.random() < 0.85
    annotations = tuple(_annotations(rng, variables, goal))
    case = Case(
        variables=variables,
        constraints=tuple(builder.constraints),
        hidden=frozenset(variable.index for variable in variables if rng.random() < hiding),
        goal=goal,
        objective=objective,
        annotations=annotations,
        settings=_settings(rng, route, annotations) | {"all_solutions": lists},
        route=route,
    )
    return case, case.solutions(builder.table), sorted(builder.globals)


def _route(rng, is_hard, has_proof):
    kind = rng.random()
    if has_proof and kind < 0.2:
        return "proof"
    if is_hard and kind > 0.9:
        return "command" if kind > 0.96 else "team"
    return "plain"


def _settings(rng, route, annotations):
    # Runs that never get longer can circle for ever if next to no learned clause is kept.
    is_constant = any(annotation.text.startswith("restart_constant") for annotation in annotations)
    intervals = (50, 100) if is_constant or route == "team" else (1, 3, 5, 10, 10, 20, 30)
    slices = (300, 3000) if route == "team" else (1, 10, 100, 1000, 100_000)  # it talks after each
    modes = ["combine"] * 8 + ["clauses"] * 3 + ["none"] * (route in ("plain", "proof"))
    return random_settings(rng, modes) | {
        "ignores_annotation": rng.random() < 0.1,
        "restart_scale": rng.choice((1, 1, 2, 3, 5, 10, 20, 100)),
        "reduce_interval": rng.choice(intervals) if rng.random() < 0.93 else 2000,
        "slice_work": rng.choice(slices),
    }


def _annotations(rng, variables, goal):
    def some(kind):
        pool = [variable for variable in variables if variable.kind == kind]
        return rng.sample(pool, rng.randint(min(1, len(pool)), len(pool)))

    def over(chosen, template):
        names = f"[{', '.join(map(text_of, chosen))}]"
        return Annotation(template.replace("@", names), tuple(v.index for v in chosen))

    def phase():
        kind = rng.choice(variables).kind
        search = "int" if kind == "opt" else kind
        how = f"{rng.choice(SELECTIONS)}, {rng.choice(CHOICES)}"
        return over(some(kind), f"{search}_search(@, {how}, complete)")

    phases = [phase() for _ in range(rng.choice((0, 0, 1, 1, 2, 3)))]
    texts, scope = ", ".join(p.text for p in phases), sum((p.scope for p in phases), ())
    if len(keys := some("int")[: len(phases)]) == len(phases) > 1 and rng.random() < 0.3:
        priority = over(keys, f"priority_search(@, [{texts}], {rng.choice(SELECTIONS)}, complete)")
        yield Annotation(priority.text, priority.scope + scope)
    elif phases:
        yield Annotation(f"seq_search([{texts}])" if phases[1:] else texts, scope)
    if rng.random() < (0.8 if phases else 0.2):
        yield Annotation(rng.choice(RESTARTS))
    if rng.random() < 0.25 and (hinted := some(rng.choice(("int", "int", "bool", "set")))):
        values = ", ".join(text_of(rng.choice(variable.domain)) for variable in hinted)
        yield over(hinted, f"warm_start(@, [{values}])")
    if goal != "satisfy" and rng.random() < 0.15 and (relaxed := some("int")):
        yield over(relaxed, f"relax_and_reconstruct(@, {rng.randint(0, 100)})")
