"""What a cluster's worker does: it searches its subproblems for a short time slice, and reports.

A time slice depends only on its order, so any worker can run it, or run it again. A worker that is
given back just what it left goes on from where it stopped.
"""

from collections.abc import Callable
from dataclasses import dataclass
from time import monotonic
from typing import TYPE_CHECKING

from fzn_hcsp import __version__
from fzn_hcsp.formats.source import contents_of, model_in
from fzn_hcsp.model.semantics import solution_of
from fzn_hcsp.model.settings import Settings
from fzn_hcsp.presolve.finite_domains import ClosedModel
from fzn_hcsp.search.subproblems import Explorer, Subproblem

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel

_MAX_VALUES = 1 << 20  # in the solutions of one report


@dataclass
class Order:
    job: str  # names the run
    settings: Settings
    subproblems: list[Subproblem]
    cost: int | None  # of the incumbent
    seconds: float
    contents: "bytes | FlatModel | None" = None  # the model or its file's, for a worker that asked
    version: str = __version__


@dataclass
class WorkerReport:
    solutions: list[list[int]]
    remainder: list[Subproblem]
    bound: int
    counts: dict[str, int]


class Desk:
    """What a worker keeps between the time slices of a job."""

    def __init__(self, model: "FlatModel", settings: Settings) -> None:
        model = ClosedModel(model, settings).model
        self.model, self.explorer = model, Explorer(model, settings.for_plan(model.plan))
        self.remainder: list[Subproblem] | None = None
        self.best: list[list[int]] = []  # repeated in every report, since one may be lost

    def work(self, order: Order) -> WorkerReport:
        explorer, before = self.explorer, self.explorer.statistics()
        if order.subproblems != self.remainder:
            explorer.assign(order.subproblems)
        if order.cost is not None:
            explorer.demand_below(order.cost)
        solutions = self._search(monotonic() + order.seconds, order.settings.all_solutions)
        if self.model.direction:
            self.best = solutions[-1:] or self.best
            solutions = [values for values in self.best if self._improves(values, order.cost)]
        self.remainder = explorer.remainder()
        counts = {name: count - before[name] for name, count in explorer.statistics().items()}
        return WorkerReport(solutions, list(self.remainder), explorer.bound(), counts)

    def _search(self, end: float, is_listing: bool) -> list[list[int]]:
        solutions = []
        while not self.explorer.is_done():
            if (values := self.explorer.step()) is not None:
                solutions.append(values)
                wants_more = is_listing or self.model.direction
                if not wants_more or len(solutions) * len(values) >= _MAX_VALUES:
                    break
            if monotonic() >= end:
                break
        return solutions

    def _improves(self, values: list[int], cost: int | None) -> bool:
        objective = solution_of(values).value(self.model.objective)
        return cost is None or objective * self.model.direction < cost


_desks: dict[str, Desk] = {}  # by job; a desk is taken out while it is in use


def run_order(order: Order) -> WorkerReport | None:
    """None if the worker needs the model's contents."""
    if order.version != __version__:
        raise RuntimeError(f"it has hcsp-py {__version__}, not {order.version}")
    desk = _desks.pop(order.job, None)
    if desk is None:
        if order.contents is None:
            return None
        model = order.contents
        if isinstance(model, bytes):
            model = model_in(model, "", lambda warning: None)
        desk = Desk(model, order.settings)
    report = desk.work(order)
    for job in list(_desks)[:-1]:  # two jobs can share a worker without loading by turns
        _desks.pop(job, None)
    _desks[order.job] = desk
    return report


def load_model(path: str, warn: Callable[[str], None]) -> tuple["FlatModel", bytes]:
    """The file is read once, since it may be a pipe."""
    contents = contents_of(path)
    return model_in(contents, path, warn, None, "--cluster"), contents
