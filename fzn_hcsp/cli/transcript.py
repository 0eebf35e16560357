"""What a run puts on standard output, gathered so that many solutions cost one write."""

from fzn_hcsp.cli.console import STDOUT, write
from fzn_hcsp.formats.output import render_solution

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel, Solution

COMPLETE = b"==========\n"
UNSATISFIABLE = b"=====UNSATISFIABLE=====\n"
UNBOUNDED = b"=====UNBOUNDED=====\n"
UNKNOWN = b"=====UNKNOWN=====\n"


class Transcript:
    def __init__(self) -> None:
        self.withheld: tuple[FlatModel, Solution] | None = None
        self.unwritten: list[bytes] = []

    def show(self, model: "FlatModel", solution: "Solution") -> None:
        self.unwritten.append(render_solution(model, solution))

    def withhold(self, model: "FlatModel", solution: "Solution") -> None:
        """It is shown at the end, unless another takes its place."""
        self.withheld = model, solution

    def conclude(self, ending: bytes) -> None:
        if self.withheld is not None:
            self.show(*self.withheld)
            self.withheld = None
        self.unwritten.append(ending)

    def flush(self) -> None:
        write(STDOUT, b"".join(self.unwritten))
        self.unwritten.clear()
