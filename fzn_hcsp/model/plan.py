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
ASCENDING_CHOICES = ("indomain_min", "indomain_split")
DESCENDING_CHOICES = ("indomain_max", "indomain_reverse_split")
MONOTONE_CHOICES = ASCENDING_CHOICES + DESCENDING_CHOICES


class Phase:
    """Branch on `operands` until all are fixed."""

    def __init__(self, operands: list[int], selection: str, choice: str) -> None:
        self.operands = operands
        self.selection = selection
        self.choice = choice


class Priority:
    """Runs searches to their end, one at a time, in the order that their variables are selected.

    Search n is the phases from `starts[n]` up to `starts[n + 1]`, and goes by `operands[n]`.
    """

    def __init__(self, operands: list[int], selection: str) -> None:
        self.operands = operands
        self.selection = selection
        self.starts: list[int] = []


class Relaxation:
    """A neighbourhood in which each of `operands` keeps its value with a chance of `percent`."""

    def __init__(self, operands: list[int], percent: int) -> None:
        self.operands = operands
        self.percent = percent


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
        self.priorities: list[Priority] = []  # one inside another comes after it
        self.relaxation: Relaxation | None = None
        self.goals: list[tuple[int, int]] = []  # directions and objectives, the weightiest first
        self.is_suggested = False  # the phases are the reader's idea, which the search may leave
        self.has_assumed_bounds = False  # so some of the order of the values is made up

    def with_assumed_bounds(self) -> "SearchPlan":
        plan = SearchPlan()
        vars(plan).update(vars(self), has_assumed_bounds=True)
        return plan

    def mentioned(self) -> list[list[int]]:
        """Every operand that the search is told to look at."""
        lists = [phase.operands for phase in self.phases] + [p.operands for p in self.priorities]
        lists.append([operand for operand, _ in self.warm_start])
        lists.append([operand for _, operand in self.goals])
        return lists if self.relaxation is None else [*lists, self.relaxation.operands]

    def is_static(self) -> bool:
        """Whether the order of the solutions is the same however much is propagated."""
        return not self.priorities and all(
            phase.selection == "input_order" and phase.choice in MONOTONE_CHOICES
            for phase in self.phases
        )


class Output:
    """A variable or array to show. `shape` has an array's index ranges, and is None otherwise."""

    def __init__(
        self, name: str, operands: list[int], is_bool: bool, shape: list[tuple[int, int]] | None
    ) -> None:
        self.name = name
        self.operands = operands
        self.is_bool = is_bool
        self.shape = shape
