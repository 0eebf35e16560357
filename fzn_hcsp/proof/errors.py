"""How a proof fails."""


class InvalidProof(Exception):
    """`line` counts from 1, and is 0 if the fault is in the file as a whole."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(line, cause)
        self.line = line
        self.cause = cause
