"""A model with the way to solve it, and the answers that it must get."""

from dataclasses import dataclass

from campaign.enumeration import TooLarge, table_of
from campaign.expressions import Expression

MAX_SOLUTIONS = 20_000


@dataclass(frozen=True)
class Annotation:
    text: str
    scope: tuple = ()


@dataclass(frozen=True)
class Case:
    """A solution is seen as one array, `row`: the objective or else 0, then the shown variables."""

    variables: tuple
    constraints: tuple  # in an order that keeps enumeration small
    hidden: frozenset  # indices of variables that are not shown
    goal: str  # satisfy, minimize or maximize
    objective: Expression
    annotations: tuple
    settings: dict
    route: str  # a key of `solving.ROUTES`

    def shown(self):
        return [variable for variable in self.variables if variable.index not in self.hidden]

    def items(self):
        """All but the solve item and the output."""
        observers = ["goal", *(text for v in self.shown() for text in v.observers())]
        items = [
            *(variable.declaration() for variable in self.variables),
            *sorted(f"constraint {constraint.text}" for constraint in self.constraints),
            f"var int: goal = {self.objective.text}",
            f"array [1..{len(observers)}] of var int: row = [{', '.join(observers)}]",
        ]
        return "".join(f"{item};\n" for item in items)

    def text(self):
        annotations = "".join(f":: {annotation.text} " for annotation in self.annotations)
        goal = self.goal + " goal" * (self.goal != "satisfy")
        return f"{self.items()}solve {annotations}{goal};\noutput [show(row)];\n"

    def solutions(self, table=None):
        """The set of rows. `table` spares the enumeration, if it has been made already."""
        table = table_of(self.variables, self.constraints) if table is None else table
        if len(table) > MAX_SOLUTIONS:
            raise TooLarge
        columns = [self.objective.values(table).tolist()]
        for variable in self.shown():
            columns += table.tabulate(variable.observed, (variable.index,), int).T.tolist()
        return set(zip(*columns, strict=True))
