"""The integer search of a mixed model, and all that the float side knows of the engine.

A *column* is one of the integers that both sides see. Bound 2c is the lower bound of column c, and
2c + 1 its upper bound. A *cause* is a set of bounds, as the bits of an integer.
"""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import (
    Literal,
    Range,
    View,
    at_least,
    at_most,
    negated,
    no_literal,
)
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel, Solution
from cython.cimports.fzn_hcsp.native import INFINITY, MAX_VALUE, i32, i64, vector
from cython.cimports.fzn_hcsp.search.branching.brancher import Brancher
from cython.cimports.fzn_hcsp.search.search import Search
from cython.cimports.fzn_hcsp.search.types import Outcome

from fzn_hcsp.model.semantics import check_solution
from fzn_hcsp.model.settings import Settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_hcsp.floats.search.theory import Theory

WORK_PER_CALL = cython.declare(i64, 2000)  # of the theory, so that a stretch of search ends in time


@cython.final
@cython.cclass
class TheoryPropagator(Propagator):
    """Runs the theory at each fixpoint. A reason's data is its premises' place in `records`."""

    theory: "Theory"
    bounds: vector[View]  # each as a lower bound
    seen: vector[i64]  # their values when the theory was last called
    calls: i64
    error: BaseException | None  # that the theory raised; it is not called again until that is out

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        if self.error is None:
            try:
                self.consult(d)
            except BaseException as error:
                self.error = error

    @cython.cfunc
    def consult(self, d: Domains) -> None:
        self.calls += 1
        for bound in range(self.bounds.size()):
            self.seen[bound] = d.lb(self.bounds[bound])
        deductions = self.theory.deduce(d.level(), [d.lb(x) for x in self.bounds])
        places: dict[object, int] = {}
        for bound, value, cause in deductions:
            if cause not in places:
                places[cause] = self.record(d, cause)
            if bound < 0:
                d.fail(self.reason(places[cause]))
            elif not d.failed:
                d.set_lb(self.bounds[bound], value, self.reason(places[cause]))

    @cython.cfunc
    @cython.exceptval(-1)
    def record(self, d: Domains, cause: object) -> i32:
        start: i32 = d.records.size()
        d.records.push_back(0)
        for member in members(cause):
            bound: i32 = member
            if self.seen[bound] > d.root_lb(self.bounds[bound]):
                d.records.push_back(bound)
                d.records.push_back(self.seen[bound])
        d.records[start] = d.records.size()
        return start

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        for place in range(data + 1, d.records[data], 2):
            d.because_lb(self.bounds[d.records[place]], d.records[place + 1])

    @cython.cfunc
    def backtrack(self, d: Domains) -> cython.void:
        self.theory.kept_level = min(self.theory.kept_level, d.level())


@cython.final
@cython.cclass
class TheoryBrancher(Brancher):
    link: TheoryPropagator
    domains: Domains

    @cython.cfunc
    def choose(self) -> Literal:
        link = self.link
        if link.error is None:
            try:
                return self.ask()
            except BaseException as error:
                link.error = error
        return no_literal()

    @cython.cfunc
    @cython.exceptval(check=True)
    def ask(self) -> Literal:
        d, link = self.domains, self.link
        choice = link.theory.choose(d.level(), [d.lb(x) for x in link.bounds])
        if choice is None:
            return no_literal()
        x: View = link.bounds[choice[0]]
        value: i64 = choice[1]
        return at_least(x, value) if d.lb(x) < value <= d.ub(x) else no_literal()


@cython.final
@cython.cclass
class IntegerSearch:
    """`model` has finite domains and no objective, and shows every one of `operands`."""

    search: Search
    link: TheoryPropagator
    outcome: i32

    def __init__(
        self, model: FlatModel, settings: Settings, operands: list[int], theory: "Theory"
    ) -> None:
        search: Search = Search(model, settings)
        self.search = search
        link: TheoryPropagator = TheoryPropagator.__new__(TheoryPropagator)
        self.link, link.theory, link.priority = link, theory, 3
        for operand in operands:
            x = search.variables.view(operand)
            link.bounds.push_back(x)
            link.bounds.push_back(negated(x))
            search.engine.watch_bounds(link, x.var, 0)
        link.seen.resize(link.bounds.size())
        search.engine.add(link)
        search.engine.watch_backtracking(link)
        brancher: TheoryBrancher = TheoryBrancher.__new__(TheoryBrancher)
        brancher.link, brancher.domains = link, search.engine.domains
        place = search.branchers.index(search.annotation) + (not settings.free_search)
        search.branchers.insert(place, brancher)
        self.outcome = Outcome.PAUSED

    def advance(self, work: i64) -> Solution | None:
        """Searches for about so long, or until every integer is fixed."""
        search, link = self.search, self.link
        until: i64 = self.work() + work
        self.outcome = Outcome.PAUSED
        while self.outcome == Outcome.PAUSED and self.work() < until:
            self.outcome = search.run(WORK_PER_CALL, INFINITY)
            if link.error is not None:
                error, link.error = link.error, None
                self.restart()
                raise error
        if self.outcome != Outcome.SOLVED:
            return None
        solution = search.variables.solution()
        check_solution(search.model, solution)
        return solution

    def work(self) -> int:
        return self.search.work() + WORK_PER_CALL * self.link.calls

    def is_exhausted(self) -> bool:
        return self.search.is_exhausted

    def restart(self) -> None:
        """The theory is called again at the root."""
        self.search.rewind()
        self.search.engine.schedule(self.link)

    def forbid(self, bounds: list[tuple[int, int]]) -> None:
        """For good: not all of these bounds may reach their values."""
        engine = self.search.engine
        self.restart()
        for bound, value in bounds:
            if value > -MAX_VALUE:
                engine.clauses.disjoin(at_most(self.link.bounds[bound], value - 1))
        engine.clauses.add(engine.domains)

    def follow(self) -> None:
        """At a solution: the search heads for it from now on."""
        values = self.search.values()
        self.search.follow(cython.address(values))

    def statistics(self) -> dict[str, int]:
        return self.search.statistics()

    def sizes(self) -> dict[str, int]:
        return self.search.sizes()


def members(cause: object) -> list[int]:
    digits: str = format(cause, "b")
    last: i64 = len(digits) - 1
    found = []
    place: i64 = digits.find("1")
    while place >= 0:
        found.append(last - place)
        place = digits.find("1", place + 1)
    return found
