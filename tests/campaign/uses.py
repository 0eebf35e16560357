"""A global on random arguments, tied to the variables that a model has already."""

import math
import re
from functools import cache

from mzn_cases import Draw, Variable, text_of, value_of
from mzn_functions import FUNCTIONS
from mzn_graphs import GRAPHS, LANGUAGES
from mzn_resources import RESOURCES
from mzn_sets import SETS
from mzn_values import CHANNELLING, COUNTING, LEXICOGRAPHIC, ORDERING

from campaign.expressions import Atom
from campaign.formulas import atom

DEFINITIONS = [
    *(*COUNTING, *ORDERING, *LEXICOGRAPHIC, *CHANNELLING),
    *(*RESOURCES, *GRAPHS, *LANGUAGES, *FUNCTIONS, *SETS),
]
# These have propagators of their own, and meanings that hold for longer arrays and greater values.
NATIVE = """all_different all_different_except cumulative disjunctive disjunctive_strict circuit
    subcircuit regular table value_precede_chain seq_precede_chain maximum minimum""".split()
STRETCHABLE = [definition for definition in DEFINITIONS if definition.call in NATIVE]
LOCAL_NAME = re.compile(r"\bv(\d+)\b")


def definitions_for(minizinc):
    """The globals that this MiniZinc can compile."""
    definitions = DEFINITIONS
    if minizinc.version >= (2, 10):
        from mzn_newer import NEWER

        definitions = DEFINITIONS + NEWER
    return [d for d in definitions if minizinc.has_regular_expressions or '"' not in d.call]


def name_of(definition):
    """A set operator goes by its pattern."""
    name = re.match(r"\w+", definition.call.removeprefix("array1d("))
    return name[0] if name else definition.call.replace("{}", "_")


class LongDraw(Draw):
    """Five or six items, and values enough for them to differ or take turns."""

    def __post_init__(self):
        super().__post_init__()
        self.n, self.repeats = self.rng.randint(5, 6), 0

    def int(self, lo=-1, hi=2):
        return super().int(lo, hi + self.rng.choice((0, 3, 4)) * (hi == 2))


class Use:
    """The global has variables of its own, for each of which `bind` finds a term of the model."""

    def __init__(self, definition, rng, is_long=False):
        self.definition, self.rng = definition, rng
        draw = (LongDraw if is_long else Draw)(rng)
        self.arguments, self.locals = definition.arguments(draw), draw.variables
        for _ in range(200 if is_long else 40):
            self.witness = [rng.choice(local.domain) for local in self.locals]
            if self.holds(self.witness):
                break

    def holds(self, point):
        return self.definition.meaning(*(value_of(argument, point) for argument in self.arguments))

    def bind(self, table, room, sharing):
        """Returns the global as an `Atom`, and its new variables with their planted values.

        The planted row gives the witness, and the scope has about `room` assignments.
        """
        terms, fresh, scope = {}, [], set()
        for local in self.rng.sample(self.locals, len(self.locals)):
            width = int(max(room, 1) ** (1 / (len(self.locals) - len(terms))) + self.rng.random())
            value = self.witness[local.index]
            known = [
                term
                for variable in table.variables.values()
                if 1 < len(variable.domain) <= width + 1
                and (variable.index not in scope or width == 1 or self.rng.random() < 0.1)
                for term in _views(variable, table.first_value(variable.index), local, value)
            ]
            if known and self.rng.random() < sharing:
                term = self.rng.choice(known)
                variable = table.variables[term.scope[0]]
            else:
                variable = self._narrowed(local, len(table.variables) + len(fresh), width)
                term = atom("{}", variable, _same)
                fresh.append((variable, value))
            room /= 1 if variable.index in scope else len(variable.domain)
            scope.add(variable.index)
            terms[local.index] = term
        return self._atom([terms[local.index] for local in self.locals]), fresh

    def _narrowed(self, local, index, width):
        variable = Variable(local.kind, index, list(local.domain))
        for _ in local.domain:
            if len(variable.domain) > width:
                variable.narrow(self.rng, self.witness[local.index])
        return variable

    def _atom(self, terms):
        call, texts = self.definition.call, list(map(text_of, self.arguments))
        text = call.format(*texts) if "{" in call else f"{call}({', '.join(texts)})"
        text = LOCAL_NAME.sub(lambda name: terms[int(name[1])].text, text)
        scope = tuple(sorted({term.scope[0] for term in terms}))
        sources = [(term.function, scope.index(term.scope[0])) for term in terms]

        @cache
        def truth(*values):
            return bool(self.holds([function(values[place]) for function, place in sources]))

        return Atom(f"({text})", scope, truth, is_bool=True)


def size_of(variables):
    return math.prod(len(variable.domain) for variable in variables)


def _same(value):
    return value


def _views(variable, planted, local, wanted):
    """The terms in `variable` that keep to the domain of `local`, and take the wanted value."""
    terms = []
    if variable.kind == local.kind and planted == wanted:
        terms += [atom("{}", variable, _same)] * 3
    if variable.kind == local.kind == "bool" and planted != wanted:
        terms.append(atom("(not {})", variable, lambda p: not p))
    if variable.kind == "int" and local.kind == "bool":
        symbol = "=" if wanted else "!="
        terms.append(
            atom(f"({{}} {symbol} {planted})", variable, lambda x: (x == planted) == wanted)
        )
    if variable.kind == local.kind == "int":
        terms.append(atom(f"({wanted - planted} + {{}})", variable, lambda x: wanted - planted + x))
        terms.append(atom(f"({wanted + planted} - {{}})", variable, lambda x: wanted + planted - x))
    return [t for t in terms if all(t.function(x) in local.domain for x in variable.domain)]
