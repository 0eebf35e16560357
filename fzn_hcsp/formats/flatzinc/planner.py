"""Turns the annotations of the solve item into a search plan. A bad hint only gets a warning."""

from cython.cimports.fzn_hcsp.model.types import is_variable, payload
from cython.cimports.fzn_hcsp.native import MAX_VALUE

from fzn_hcsp.formats.flatzinc import hints
from fzn_hcsp.formats.flatzinc.hints import UselessHint, bad_argument, check_arity
from fzn_hcsp.formats.flatzinc.terms import Call
from fzn_hcsp.model.plan import (
    VALUE_CHOICES,
    VARIABLE_SELECTIONS,
    Output,
    Phase,
    Priority,
    Relaxation,
    RestartSchedule,
    SearchPlan,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_hcsp.formats.flatzinc.constraints import Constraints
    from fzn_hcsp.formats.flatzinc.floats import FloatReader

SYNONYMS = {"indomain": "indomain_min", "afc_size_max": "dom_w_deg"}
STAND_INS = {  # the nearest that there is to some selections of Gecode and Chuffed
    "afc_max": "dom_w_deg",
    "action_max": "dom_w_deg",
    "action_size_max": "dom_w_deg",
    "activity_max": "dom_w_deg",
    "activity_size_max": "dom_w_deg",
    "smallest_largest": "smallest",
    "largest_smallest": "largest",
}
GOALS = {"min_goal": 1, "int_min_goal": 1, "max_goal": -1, "int_max_goal": -1, "sat_goal": -1}
DEFAULT_SEARCHES = ("int_default_search", "bool_default_search", "set_default_search")


class Planner:
    def __init__(
        self, plan: SearchPlan, reader: "Constraints", floats: "FloatReader | None"
    ) -> None:
        self.plan = plan
        self.reader = reader
        self.floats = floats
        self.defaults: dict[str, tuple[str, str]] = {}  # a selection and a choice, by annotation

    def add_all(self, calls: list[Call], outputs: list[Output]) -> None:
        for call in calls:
            self.add(call)
        for name, (selection, choice) in self.defaults.items():
            self.add_default(name, selection, choice, outputs)
        if self.reader.free_sets and not (self.plan.phases or self.plan.restarts):
            self.add_default("set_default_search", "input_order", "indomain_min", outputs)
            self.plan.is_suggested = True

    def add(self, call: Call) -> None:
        call.name = call.name.removeprefix("hcsp_")  # see mznlib/hcsp_search.mzn
        try:
            self.follow(call)
        except UselessHint as reason:
            self.reader.warn_once(f"ignoring {call.name}: {reason}")

    def follow(self, call: Call) -> None:
        if call.name in ("seq_search", "warm_start_array"):
            self.add_sequence(call)
        elif call.name in ("int_search", "bool_search", "set_search"):
            self.add_search(call)
        elif call.name == "float_search":
            self.add_float_search(call)
        elif call.name == "int_assign":
            check_arity(call, 2)
            self.add_phase(variables_of(call), "input_order", self.option(call, 1, VALUE_CHOICES))
        elif call.name in DEFAULT_SEARCHES:
            check_arity(call, 2)
            self.defaults[call.name] = self.strategy(call, 0)
        elif call.name == "priority_search":
            self.add_priority(call)
        elif call.name == "goal_hierarchy":
            self.add_goals(call)
        elif call.name == "relax_and_reconstruct":
            self.add_relaxation(call)
        elif call.name == "warm_start":
            check_arity(call, 2)
            self.add_values(call, 1)
        elif call.name.startswith("restart_"):
            self.add_restarts(call)
        else:
            self.reader.report_unknown(call.name, "")

    def add_sequence(self, call: Call) -> None:
        check_arity(call, 1)
        for part in hints.annotations(call, 0):
            self.add(part)

    def add_restarts(self, call: Call) -> None:
        kind = call.name.removeprefix("restart_")
        if kind == "none":
            check_arity(call, 0)
            self.plan.restarts = RestartSchedule(kind)
        elif kind in ("constant", "linear", "luby"):
            check_arity(call, 1)
            self.plan.restarts = RestartSchedule(kind, hints.scale(call, 0))
        elif kind == "geometric":
            check_arity(call, 2)
            self.plan.restarts = RestartSchedule(kind, hints.scale(call, 1), hints.base(call, 0))
        else:
            self.reader.report_unknown(call.name, "")

    def add_priority(self, call: Call) -> None:
        """Searches that have no variable come last."""
        check_arity(call, 3, 4)
        variables, searches = variables_of(call), hints.annotations(call, 1)
        count = self.common_length(call, len(variables), len(searches))
        priority = Priority(variables[:count], self.option(call, 2, VARIABLE_SELECTIONS))
        self.check_exploration(call)
        self.plan.priorities.append(priority)
        for search in searches[:count]:
            priority.starts.append(len(self.plan.phases))
            self.add(search)
        priority.starts.append(len(self.plan.phases))
        for search in searches[count:]:
            self.add(search)

    def add_goals(self, call: Call) -> None:
        """All of them or none, since a later goal means nothing without the earlier ones."""
        check_arity(call, 1)
        goals = []
        for goal in hints.annotations(call, 0):
            objective = hints.value_at(goal, 0) if len(goal.arguments) == 1 else None
            if goal.name not in GOALS or not isinstance(objective, int):
                raise bad_argument(0, "an array of goals on integers or Booleans")
            if not is_variable(objective) and abs(payload(objective)) > MAX_VALUE:
                raise bad_argument(0, "within -2^60..2^60")
            goals.append((GOALS[goal.name], objective))
        self.plan.goals += goals

    def add_relaxation(self, call: Call) -> None:
        """A third argument is a solution to start from."""
        check_arity(call, 2, 3)
        if len(call.arguments) == 3:
            self.add_values(call, 2)
        percent = hints.integer(call, 1)
        if not 0 <= percent <= 100:
            raise bad_argument(1, "from 0 to 100")
        self.plan.relaxation = Relaxation(variables_of(call), percent)

    def add_search(self, call: Call) -> None:
        check_arity(call, 3, 4)
        if call.name == "set_search":
            from fzn_hcsp.formats.flatzinc.rewriting.set_annotations import add_set_search, sets_at

            add_set_search(self.plan, self.reader, sets_at(call, 0), *self.strategy(call, 1))
        else:
            self.add_phase(variables_of(call), *self.strategy(call, 1))
        self.check_exploration(call)

    def add_float_search(self, call: Call) -> None:
        """The second argument is a precision, for which the run's tolerance stands."""
        check_arity(call, 4, 5)
        if self.floats is not None:
            self.floats.add_search(call, *self.strategy(call, 2))

    def add_default(self, name: str, selection: str, choice: str, outputs: list[Output]) -> None:
        if name == "set_default_search":
            from fzn_hcsp.formats.flatzinc.rewriting.set_annotations import add_set_search

            add_set_search(self.plan, self.reader, self.reader.free_sets, selection, choice)
        else:
            is_bool = name == "bool_default_search"
            shown = [each for each in outputs if type(each) is Output and each.is_bool == is_bool]
            self.add_phase([x for each in shown for x in each.operands], selection, choice)

    def add_phase(self, variables: list[int], selection: str, choice: str) -> None:
        self.plan.phases.append(Phase(variables, selection, choice))

    def strategy(self, call: Call, position: int) -> tuple[str, str]:
        selection = self.option(call, position, VARIABLE_SELECTIONS)
        return selection, self.option(call, position + 1, VALUE_CHOICES)

    def check_exploration(self, call: Call) -> None:
        if len(call.arguments) == 4:
            self.option(call, 3, ("complete",))

    def option(self, call: Call, position: int, options: tuple[str, ...]) -> str:
        """Unless another is nearer, the first option stands in for an unknown one."""
        term = call.arguments[position]
        if not isinstance(term, Call):
            raise bad_argument(position, f"an annotation such as {options[0]}")
        name = SYNONYMS.get(term.name, term.name)
        if name in options:
            return name
        instead = STAND_INS[name] if STAND_INS.get(name) in options else options[0]
        self.reader.report_unknown(term.name, instead)
        return instead

    def add_values(self, call: Call, position: int) -> None:
        hinted = hints.array(call, 0)
        self.common_length(call, len(hinted), len(hints.array(call, position)))
        if self.floats is not None and self.floats.add_warm_start(call, position):
            return
        if hinted and not isinstance(hinted[0], int):
            from fzn_hcsp.formats.flatzinc.rewriting.set_annotations import warm_start_of_sets

            pairs = warm_start_of_sets(call, position)
        else:
            pairs = list(zip(hints.operands(call, 0), hints.operands(call, position), strict=False))
        for operand, value in pairs:
            lo, hi = self.reader.bounds(operand)
            if not is_variable(value) and max(lo, -MAX_VALUE) <= payload(value) <= min(
                hi, MAX_VALUE
            ):
                self.plan.warm_start.append((operand, payload(value)))
            else:
                self.reader.warn_once(f"ignoring the impossible values in {call.name}")

    def common_length(self, call: Call, first: int, second: int) -> int:
        if first != second:
            self.reader.warn_once(
                f"the arrays of {call.name} differ in length: pairing their starts"
            )
        return min(first, second)


def variables_of(call: Call) -> list[int]:
    """The first argument. Constants may stand among them, but none that no variable could hold."""
    found = hints.operands(call, 0)
    if found and max(-payload(min(found)), payload(max(found))) > MAX_VALUE:
        raise bad_argument(0, "within -2^60..2^60")
    return found
