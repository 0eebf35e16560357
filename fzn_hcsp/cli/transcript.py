"""What a run puts on standard output, gathered so that many solutions cost one write."""

from fzn_hcsp.cli.console import STDOUT, write

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from collections.abc import Callable

COMPLETE = b"==========\n"
UNSATISFIABLE = b"=====UNSATISFIABLE=====\n"
UNBOUNDED = b"=====UNBOUNDED=====\n"
UNKNOWN = b"=====UNKNOWN=====\n"


class Transcript:
    def __init__(self) -> None:
        self.withheld: Callable[[], bytes] | None = None
        self.unwritten: list[bytes] = []

    def show(self, solution: bytes) -> None:
        self.unwritten.append(solution)

    def withhold(self, render: "Callable[[], bytes]") -> None:
        """The solution is shown at the end, unless another takes its place."""
        self.withheld = render

    def conclude(self, ending: bytes) -> None:
        if self.withheld is not None:
            self.show(self.withheld())
            self.withheld = None
        self.unwritten.append(ending)

    def flush(self) -> None:
        write(STDOUT, b"".join(self.unwritten))
        self.unwritten.clear()
