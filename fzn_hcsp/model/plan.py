"""What a model asks for besides its constraints: how to search, and what to show.

Plain classes, since importing `dataclasses` would take longer than solving a small model.
"""

VARIABLE_SELECTIONS = (
    "input_order",
    "first_fail",
    "anti_first_fail",
    "smallest",
    "largest",
    "occurrence",
    "most_constrained",
    "max_regret",
    "dom_w_deg",
    "impact",
)
VALUE_CHOICES = (
    "indomain_min",
    "indomain_max",
    "indomain_middle",
    "indomain_median",
    "indomain_random",
    "indomain_split",
    "indomain_reverse_split",
    "indomain_split_random",
    "indomain_interval",
    "outdomain_min",
    "outdomain_max",
    "outdomain_median",
    "outdomain_random",
)


class Phase:
    """Branch on `operands` until all are fixed."""

    def __init__(self, operands: list[int], selection: str, choice: str) -> None:
        self.operands = operands
        self.selection = selection
        self.choice = choice


class RestartSchedule:
    """`kind` is none, constant, linear, luby or geometric; `scale` counts conflicts."""

    def __init__(self, kind: str, scale: int = 1, base: float = 1.0) -> None:
        self.kind = kind
        self.scale = scale
        self.base = base


class SearchPlan:
    def __init__(self) -> None:
        self.phases: list[Phase] = []
        self.restarts: RestartSchedule | None = None
        self.warm_start: list[tuple[int, int]] = []  # an operand and its value


class Output:
    """A variable or array to show. `shape` has an array's index ranges, and is None otherwise."""

    def __init__(
        self, name: str, operands: list[int], is_bool: bool, shape: list[tuple[int, int]] | None
    ) -> None:
        self.name = name
        self.operands = operands
        self.is_bool = is_bool
        self.shape = shape
