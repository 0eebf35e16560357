"""A problem that can write itself as FlatZinc and solve itself by enumeration."""

from dataclasses import dataclass, field
from operator import itemgetter

from support.oracle import BUILTINS


@dataclass(eq=False)
class Var:
    name: str
    index: int  # in declaration order
    domain: list[int] | range  # ascending
    is_bool: bool = False
    shown: bool = True
    annotations: str = ""

    def declaration(self):
        output = " :: output_var" if self.shown else ""
        kind = "bool" if self.is_bool else set_text(self.domain)
        return f"var {kind}: {self.name}{output}{self.annotations};"


@dataclass
class Constraint:
    """An argument is a `Var`, an int, a bool, a frozenset, or a list of the first three."""

    name: str
    arguments: tuple
    annotations: str = ""

    def variables(self):
        arrays = (a if isinstance(a, list) else [a] for a in self.arguments)
        return [item for array in arrays for item in array if isinstance(item, Var)]

    def holds(self, values):
        return BUILTINS[self.name].holds(*[evaluate(a, values) for a in self.arguments])

    def sift(self, rows):
        """Those that satisfy it. The oracle is asked once for each assignment of its variables."""
        indices = {variable.index for variable in self.variables()}
        keys = list(map(itemgetter(*indices) if indices else len, rows))
        examples = dict(zip(keys, rows, strict=True))
        allowed = {key for key, row in examples.items() if self.holds(row)}
        return [row for key, row in zip(keys, rows, strict=True) if key in allowed]

    def item(self):
        arguments = ", ".join(map(text_of, self.arguments))
        return f"constraint {self.name.partition('/')[0]}({arguments}){self.annotations};"


@dataclass
class Problem:
    variables: list[Var] = field(default_factory=list)
    constraints: list[Constraint] = field(default_factory=list)
    goal: str = "satisfy"  # or minimize, or maximize
    objective: Var | None = None
    search: list[str] = field(default_factory=list)  # the solve item's annotations

    def new_int(self, domain, shown=True):
        domain = domain if isinstance(domain, range) else sorted(set(domain))
        return self._declare("x", domain, False, shown)

    def new_bool(self, shown=True):
        return self._declare("b", [0, 1], True, shown)

    def _declare(self, prefix, domain, is_bool, shown):
        index = len(self.variables)
        self.variables.append(Var(f"{prefix}{index}", index, domain, is_bool, shown))
        return self.variables[-1]

    def add(self, name, *arguments, annotations=""):
        self.constraints.append(Constraint(name, arguments, annotations))

    @property
    def domains(self):
        """Each variable's values, in declaration order. Booleans are 0 and 1."""
        return [list(variable.domain) for variable in self.variables]

    @property
    def text(self):
        search = "".join(f" :: {annotation}" for annotation in self.search)
        objective = f" {self.objective.name}" if self.objective else ""
        lines = [variable.declaration() for variable in self.variables]
        lines += [constraint.item() for constraint in self.constraints]
        return "\n".join([*lines, f"solve{search} {self.goal}{objective};\n"])

    def accepts(self, values):
        in_domains = all(x in v.domain for x, v in zip(values, self.variables, strict=True))
        return in_domains and all(constraint.holds(values) for constraint in self.constraints)

    def solutions(self):
        """Every solution, as a tuple over all the variables, in lexicographic order."""
        due = [[] for _ in range(len(self.variables) + 1)]  # by how many values they need
        for constraint in self.constraints:
            due[max((v.index + 1 for v in constraint.variables()), default=0)].append(constraint)
        partial = [()] if all(constraint.holds(()) for constraint in due[0]) else []
        for variable, checks in zip(self.variables, due[1:], strict=True):
            partial = [(*values, value) for values in partial for value in variable.domain]
            for constraint in checks:
                partial = constraint.sift(partial)
        return partial

    def shown_solutions(self):
        """The distinct assignments of the output variables, in lexicographic order."""
        return sorted(set(map(self.projection, self.solutions())))

    def projection(self, values):
        return tuple(values[variable.index] for variable in self.variables if variable.shown)

    def row(self, solution):
        """A solution as the solver prints it, as a tuple over the output variables."""
        shown = [variable.name for variable in self.variables if variable.shown]
        assert sorted(solution) == sorted(shown)
        return tuple(int(solution[name]) for name in shown)


def evaluate(argument, values):
    if isinstance(argument, Var):
        return values[argument.index]
    if isinstance(argument, list):
        return [values[item.index] if isinstance(item, Var) else item for item in argument]
    return argument


def text_of(argument):
    if isinstance(argument, Var):
        return argument.name
    if isinstance(argument, list):
        return f"[{', '.join(map(text_of, argument))}]"
    if isinstance(argument, frozenset):
        return set_text(sorted(argument))
    return str(argument).lower()


def set_text(values):
    if values and (isinstance(values, range) or values[-1] - values[0] == len(values) - 1):
        return f"{values[0]}..{values[-1]}"
    return "{" + ", ".join(map(str, values)) + "}"
