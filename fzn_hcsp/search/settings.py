"""How to search."""

LEARNING_MODES = ("combine", "clauses", "none")


class Settings:
    def __init__(
        self,
        *,
        free_search: bool = False,
        all_solutions: bool = False,
        learning: str = "combine",
        seed: int = 0,
        restart_scale: int = 100,
        reduce_interval: int = 2000,
    ) -> None:
        if learning not in LEARNING_MODES:
            raise ValueError(f"learning is one of {', '.join(LEARNING_MODES)}, not {learning!r}")
        self.free_search = free_search
        self.all_solutions = all_solutions  # more than one may be asked for, with no objective
        self.learning = learning
        self.seed = seed  # unsigned, of 64 bits
        self.restart_scale = restart_scale  # conflicts in the shortest run of our own schedule
        self.reduce_interval = reduce_interval  # conflicts before learned clauses are first deleted
