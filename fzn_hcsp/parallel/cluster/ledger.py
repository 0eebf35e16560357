"""The state of a search that is split: what is still open, and what has been found.

Every open subproblem is in one share, which is either waiting here or out with one order. A report
replaces its order's share, solutions and remainder together, so a lost time slice changes nothing.
"""

from collections import Counter
from collections.abc import Iterator
from hashlib import blake2b
from typing import TYPE_CHECKING

from fzn_hcsp.model.flat_model import Solution
from fzn_hcsp.model.semantics import check_solution, solution_of
from fzn_hcsp.parallel.cluster.worker import WorkerReport
from fzn_hcsp.search.subproblems import Subproblem

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel

_LEAST_COST = -(2**60)


class Ledger:
    def __init__(self, model: "FlatModel", is_listing: bool) -> None:
        self.model = model
        self.waiting: dict[str, list[Subproblem]] = {"": [[]]}  # by the worker that left each share
        self.cost: int | None = None
        self.bound = _LEAST_COST
        self.counts: Counter[str] = Counter(nodes=0, failures=0, splits=0)
        self.shown = [operand for output in model.outputs for operand in output.operands]
        self.seen: set[bytes] | None = set() if is_listing and self._may_repeat() else None

    def deal(self, idle: list[str]) -> dict[str, list[Subproblem]]:
        """A share stays whole, and with its worker, unless another worker would have nothing."""
        shares = {worker: self.waiting.pop(worker) for worker in idle if worker in self.waiting}
        for worker in [worker for worker in idle if worker not in shares]:
            largest = max(shares, key=lambda donor: len(shares[donor]), default=None)
            if self.waiting:
                shares[worker] = self.waiting.popitem()[1]
            elif largest is not None and len(shares[largest]) > 1:
                shares[worker], shares[largest] = shares[largest][::2], shares[largest][1::2]
                self.counts["splits"] += 1
        return shares

    def put_back(self, worker: str, share: list[Subproblem]) -> None:
        if share:
            self.waiting[worker] = self.waiting.get(worker, []) + share

    def enter(self, worker: str, report: WorkerReport) -> Iterator[Solution]:
        """Yields the solutions that are new, or better, each one checked."""
        self.counts.update(report.counts)
        self.put_back(worker, report.remainder)
        for solution in map(solution_of, report.solutions):
            check_solution(self.model, solution)
            if self._admit(solution):
                yield solution
        self.bound = max(self.bound, report.bound)  # it may rest on those solutions

    def _admit(self, solution: Solution) -> bool:
        if self.model.direction:
            cost = solution.value(self.model.objective) * self.model.direction
            if self.cost is not None and cost >= self.cost:
                return False
            self.cost = cost
        elif self.seen is not None:
            row = repr([solution.value(operand) for operand in self.shown])
            digest = blake2b(row.encode(), digest_size=16).digest()
            if digest in self.seen:
                return False
            self.seen.add(digest)
        return True

    def _may_repeat(self) -> bool:
        """Two subproblems can list the same outputs only if they part at some other variable."""
        shown = set(self.shown)
        return not all(map(shown.issuperset, self.model.plan.mentioned()))
