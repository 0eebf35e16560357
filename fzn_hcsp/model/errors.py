"""The ways in which a run can fail."""


class InputError(Exception):
    """The input cannot be solved as it stands. `line` counts from 1, and is 0 if none applies."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(line, cause)
        self.line = line
        self.cause = cause


class InternalError(Exception):
    """The solver caught itself in a mistake."""


class OutputError(Exception):
    """A file cannot be written. The message is the cause."""
