"""Random uses of a global: arguments that write themselves as MiniZinc, and their truth table."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import combinations, product

MAX_POINTS = 100  # assignments of one use
CONTEXTS = {  # how a use `{}` is posted, and whether that holds, given its truth and `b`
    "plain": ("{}", lambda truth, b: truth and not b),
    "negated": ("not ({})", lambda truth, b: not truth and not b),
    "reified": ("b <-> ({})", lambda truth, b: truth == b),
    "implied": ("b -> ({})", lambda truth, b: truth or not b),
    "implying": ("({}) -> b", lambda truth, b: b or not truth),
    "counted": ("not (bool2int({}) + bool2int(b) >= 2)", lambda truth, b: not (truth and b)),
}


@dataclass
class Global:
    call: str  # a name, or an expression with `{}` for each argument
    arguments: Callable  # of a `Draw`
    meaning: Callable  # of the arguments' values


@dataclass(eq=False)
class Variable:
    kind: str  # int, bool, opt or set
    index: int
    domain: list

    def declaration(self):
        name, present = text_of(self), [value for value in self.domain if value is not None]
        if self.kind == "bool":
            return f"var bool: {name}" + (f" = {text_of(present[0])}" if len(present) == 1 else "")
        if self.kind == "set":
            return f"var set of {text_of(frozenset().union(*present))}: {name}"
        return f"var {'opt ' * (self.kind == 'opt')}{text_of(frozenset(present))}: {name}"

    def observers(self):
        """Integer expressions that tell its values apart."""
        name = text_of(self)
        if self.kind == "set":
            return [f"{element} in {name}" for element in sorted(self.domain[-1])]
        return [f"occurs({name})", f"{name} default 0"] if self.kind == "opt" else [name]

    def observed(self, value):
        if self.kind == "set":
            return [element in value for element in sorted(self.domain[-1])]
        return [value is not None, value or 0] if self.kind == "opt" else [value]

    def narrow(self, rng, keep):
        """Drops values other than `keep`, if its declaration can say so."""
        if self.kind == "set":
            spare = sorted(self.domain[-1] - keep)
            if spare:
                gone = rng.choice(spare)
                self.domain = [value for value in self.domain if gone not in value]
        elif len(self.domain) > 1 + (self.kind == "opt"):
            self.domain.remove(rng.choice([v for v in self.domain if v not in (keep, None)]))


class Array(list):
    """Of rows, if `first_column` is given."""

    def __init__(self, items, first=1, first_column=None):
        super().__init__(items)
        self.first, self.first_column = first, first_column

    @property
    def indices(self):
        return range(self.first, self.first + len(self))

    def at(self, index):
        return self[index - self.first]

    def items(self):
        return zip(self.indices, self, strict=True)


def text_of(argument):
    if isinstance(argument, Variable):
        return f"v{argument.index}"
    if isinstance(argument, frozenset):
        return "{" + ", ".join(map(str, sorted(argument))) + "}"
    if isinstance(argument, range):
        return f"{argument.start}..{argument.stop - 1}"
    if not isinstance(argument, Array):
        return "<>" if argument is None else str(argument).lower()
    if argument.first_column is None:
        return f"array1d({text_of(argument.indices)}, [{', '.join(map(text_of, argument))}])"
    columns = range(argument.first_column, argument.first_column + len(argument[0]))
    cells = ", ".join(text_of(cell) for row in argument for cell in row)
    return f"array2d({text_of(argument.indices)}, {text_of(columns)}, [{cells}])"


def value_of(argument, point):
    if isinstance(argument, Variable):
        return point[argument.index]
    if isinstance(argument, list):
        return Array([value_of(item, point) for item in argument], getattr(argument, "first", 1))
    return argument


def subsets(values):
    return [frozenset(c) for size in range(len(values) + 1) for c in combinations(values, size)]


@dataclass
class Draw:
    """Makes arguments. Arrays share the size `n` and the index `first` unless told otherwise."""

    rng: object
    variables: list = field(default_factory=list)

    def __post_init__(self):
        self.n = self.rng.choice((0, 1, 2, 2, 3, 3, 3, 4))
        self.first = self.offset()
        self.repeats = self.rng.choice((0, 0, 0.3))

    def offset(self):
        return self.rng.choice((1, 1, 0, -2, 3))

    def at_least(self, size):
        self.n = max(self.n, size)
        return self

    def _variable(self, kind, domain):
        alike = [v for v in self.variables if (v.kind, v.domain) == (kind, domain)]
        if alike and self.rng.random() < self.repeats:
            return self.rng.choice(alike)
        self.variables.append(Variable(kind, len(self.variables), domain))
        return self.variables[-1]

    def int(self, lo=-1, hi=2):
        return self._variable("int", list(range(lo, hi + 1)))

    def bool(self):
        return self._variable("bool", [False, True])

    def opt(self, lo=None, hi=2):
        lo = self.rng.randint(-1, 1) if lo is None else lo
        return self._variable("opt", [None, *range(lo, hi + 1)])

    def set(self, lo=0, hi=2):
        return self._variable("set", subsets(range(lo, hi + 1)))

    def number(self, lo=-1, hi=2):
        return self.rng.randint(lo, hi)

    def subset(self, lo=-1, hi=2):
        return self.rng.choice(subsets(range(lo, hi + 1)))

    def array(self, item, *bounds, n=None, first=None):
        items = [item(*bounds) for _ in range(self.n if n is None else n)]
        return Array(items, self.first if first is None else first)

    def other(self, item, *bounds, least=0):
        """An array with an index set of its own."""
        return self.array(item, *bounds, n=self.number(least, 3), first=self.offset())

    def matrix(self, rows, columns, item, *bounds, first=None, first_column=None):
        cells = [[item(*bounds) for _ in range(columns)] for _ in range(rows)]
        firsts = [self.offset() if index is None else index for index in (first, first_column)]
        return Array(cells, *firsts)

    def around(self, indices):
        """Bounds for an index, which may let it stray to either side."""
        lo = indices.start - (self.rng.random() < 0.3)
        return lo, max(lo, indices.stop - 1 + (self.rng.random() < 0.3))

    @property
    def indices(self):
        return range(self.first, self.first + self.n)


class Use:
    """A global on random arguments, with domains narrowed around a solution if one turns up."""

    def __init__(self, definition, rng):
        draw = Draw(rng)
        self.meaning, self.arguments = definition.meaning, definition.arguments(draw)
        self.variables = draw.variables
        texts = list(map(text_of, self.arguments))
        call = definition.call
        self.text = call.format(*texts) if "{" in call else f"{call}({', '.join(texts)})"
        for _ in range(200):
            witness = [rng.choice(variable.domain) for variable in self.variables]
            if self.holds(witness):
                break
        for _ in range(100):
            if math.prod(len(variable.domain) for variable in self.variables) > MAX_POINTS:
                variable = rng.choice(self.variables)
                variable.narrow(rng, witness[variable.index])
        points = product(*(variable.domain for variable in self.variables))
        self.truths = [(self._observed(point), self.holds(point)) for point in points]

    def holds(self, point):
        return bool(self.meaning(*(value_of(argument, point) for argument in self.arguments)))

    def _observed(self, point):
        return tuple(int(n) for v in self.variables for n in v.observed(point[v.index]))


class Case:
    """A use in a context. Its solutions are rows of `b` and the variables' observers."""

    def __init__(self, use, context):
        posting, holds = CONTEXTS[context]
        self.use, self.posting = use, posting
        self.solutions = sorted(
            (b, *row) for row, truth in use.truths for b in (0, 1) if holds(truth, b)
        )

    def item(self, number):
        variables = self.use.variables
        control = "var bool: b" if "b" in self.posting else "bool: b = false"
        declarations = "; ".join([control, *(variable.declaration() for variable in variables)])
        observers = ", ".join(["b", *(text for v in variables for text in v.observers())])
        return (
            f"constraint let {{ {declarations} }} in\n"
            f"  observe({number}, [{observers}]) /\\ ({self.posting.format(self.use.text)});\n"
        )
