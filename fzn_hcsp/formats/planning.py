"""Turns the annotations of the solve item into a search plan."""

from cython.cimports.fzn_hcsp.model.types import is_variable, payload

from fzn_hcsp.formats.terms import Call, Declared
from fzn_hcsp.model.errors import InputError
from fzn_hcsp.model.plan import (
    VALUE_CHOICES,
    VARIABLE_SELECTIONS,
    Phase,
    Priority,
    Relaxation,
    RestartSchedule,
    SearchPlan,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


class Planner:
    """`report_unknown` takes an annotation's name, and what is used in its place, if anything."""

    def __init__(self, plan: SearchPlan, report_unknown: "Callable[[str, str], None]") -> None:
        self.plan = plan
        self.report_unknown = report_unknown

    def add(self, call: Call) -> None:
        if call.name in ("seq_search", "warm_start_array"):
            self.add_sequence(call)
        elif call.name in ("int_search", "bool_search"):
            self.add_phase(call)
        elif call.name == "priority_search":
            self.add_priority(call)
        elif call.name == "relax_and_reconstruct":
            self.add_relaxation(call)
        elif call.name == "warm_start":
            self.add_warm_start(call)
        elif call.name == "restart_none":
            check_arity(call, 0)
            self.plan.restarts = RestartSchedule("none")
        elif call.name in ("restart_constant", "restart_linear", "restart_luby"):
            check_arity(call, 1)
            self.plan.restarts = RestartSchedule(call.name.removeprefix("restart_"), scale(call, 0))
        elif call.name == "restart_geometric":
            check_arity(call, 2)
            self.plan.restarts = RestartSchedule("geometric", scale(call, 1), base(call, 0))
        else:
            self.report_unknown(call.name, "")

    def add_sequence(self, call: Call) -> None:
        check_arity(call, 1)
        for part in annotations(call, 0):
            self.add(part)

    def add_priority(self, call: Call) -> None:
        check_arity(call, 4)
        priority = Priority(operands(call, 0), self.option(call, 2, VARIABLE_SELECTIONS))
        self.option(call, 3, ("complete",))
        searches = annotations(call, 1)
        if len(searches) != len(priority.operands):
            raise bad_argument(call, 1, "as long as argument 1")
        self.plan.priorities.append(priority)
        for search in searches:
            priority.starts.append(len(self.plan.phases))
            self.add(search)
        priority.starts.append(len(self.plan.phases))

    def add_relaxation(self, call: Call) -> None:
        """A third argument is a solution to start from."""
        check_arity(call, 2, 3)
        percent = value_at(call, 1)
        if not isinstance(percent, int) or is_variable(percent) or not 0 <= payload(percent) <= 100:
            raise bad_argument(call, 1, "an integer constant from 0 to 100")
        self.plan.relaxation = Relaxation(operands(call, 0), payload(percent))
        if len(call.arguments) == 3:
            self.add_values(call, 2)

    def add_phase(self, call: Call) -> None:
        check_arity(call, 3, 4)
        variables = operands(call, 0)
        selection = self.option(call, 1, VARIABLE_SELECTIONS)
        choice = self.option(call, 2, VALUE_CHOICES)
        if len(call.arguments) == 4:
            self.option(call, 3, ("complete",))
        self.plan.phases.append(Phase(variables, selection, choice))

    def option(self, call: Call, position: int, options: tuple[str, ...]) -> str:
        """The first option stands in for an unknown one."""
        term = call.arguments[position]
        if not isinstance(term, Call):
            raise bad_argument(call, position, f"an annotation such as {options[0]}")
        name = "indomain_min" if term.name == "indomain" else term.name
        if name in options:
            return name
        self.report_unknown(term.name, options[0])
        return options[0]

    def add_warm_start(self, call: Call) -> None:
        check_arity(call, 2)
        self.add_values(call, 1)

    def add_values(self, call: Call, position: int) -> None:
        variables, values = operands(call, 0), operands(call, position)
        if len(variables) != len(values):
            raise bad_argument(call, position, "as long as argument 1")
        for operand, value in zip(variables, values, strict=True):
            if is_variable(value):
                raise bad_argument(call, position, "an array of constants")
            self.plan.warm_start.append((operand, payload(value)))


def bad_argument(call: Call, position: int, wanted: str) -> InputError:
    return InputError(call.line, f"argument {position + 1} of {call.name} must be {wanted}")


def check_arity(call: Call, *arities: int) -> None:
    if len(call.arguments) not in arities:
        wanted = " or ".join(map(str, arities))
        noun = "argument" if wanted == "1" else "arguments"
        raise InputError(call.line, f"{call.name} takes {wanted} {noun}, not {len(call.arguments)}")


def value_at(call: Call, position: int) -> object:
    term = call.arguments[position]
    if isinstance(term, Declared):
        return term.value
    check_declared(term)
    return term


def array(call: Call, position: int) -> list[object]:
    term = value_at(call, position)
    if isinstance(term, list):
        return term
    raise bad_argument(call, position, "an array")


def annotations(call: Call, position: int) -> list[Call]:
    found = []
    for term in array(call, position):
        if not isinstance(term, Call):
            raise bad_argument(call, position, "an array of annotations")
        found.append(term)
    return found


def operands(call: Call, position: int) -> list[int]:
    found = []
    for term in array(call, position):
        if not isinstance(term, int):
            check_declared(term)
            raise bad_argument(call, position, "an array of integers or Booleans")
        found.append(term)
    return found


def check_declared(term: object) -> None:
    """Where a value belongs, a bare annotation is a name that was never declared."""
    if isinstance(term, Call) and not term.arguments:
        raise InputError(term.line, f"unknown name '{term.name}'")


def scale(call: Call, position: int) -> int:
    term = value_at(call, position)
    if not isinstance(term, int) or is_variable(term) or payload(term) < 1:
        raise bad_argument(call, position, "an integer constant of at least 1")
    return payload(term)


def base(call: Call, position: int) -> float:
    term = value_at(call, position)
    if isinstance(term, int) and not is_variable(term):
        term = float(payload(term))
    if not isinstance(term, float) or not 1 <= term < float("inf"):
        raise bad_argument(call, position, "a finite constant of at least 1")
    return term
