"""What the searches of an optimisation problem share: the best solution, and a bound."""

import cython
from cython.cimports.fzn_hcsp.engine.types import plain, within
from cython.cimports.fzn_hcsp.model.flat_model import Solution
from cython.cimports.fzn_hcsp.model.types import variable
from cython.cimports.fzn_hcsp.native import INFINITY, i64, vector
from cython.cimports.fzn_hcsp.search.search import Search


@cython.cclass
class Incumbent:
    values: vector[i64]  # of the model's engine variables; a guide, on which no answer rests
    cost: i64  # INFINITY until there is a solution
    bound: i64  # no solution costs less; never above `cost`
    best: Solution | None

    def __init__(self) -> None:
        self.cost, self.bound = INFINITY, -INFINITY

    def offer(self, search: Search) -> bool:
        """Takes the solution that `search` is at, if it is better."""
        cost = search.engine.domains.ub(search.cost)
        if cost >= self.cost:
            return False
        self.cost, self.values = cost, search.values()
        self.best = search.variables.solution()
        return True

    def adopt(self, solution: Solution, search: Search) -> cython.void:
        """Takes a solution that was found elsewhere, if it is better."""
        model, variables = search.model, search.variables
        cost = solution.value(model.objective) * model.direction
        if cost >= self.cost:
            return
        self.cost, self.best = cost, solution
        self.values.resize(search.model_end >> 1)  # auxiliary variables get no true value
        for number in range(model.variables.size()):
            x = (
                variables.view(variable(number))
                if variables.is_made(variable(number))
                else plain(0)
            )
            if 1 < x.var < search.model_end:
                value = solution.values[number] - x.offset
                self.values[x.var >> 1] = -value if x.var & 1 else value

    def learn_bound(self, search: Search) -> cython.void:
        """The search's root must allow every solution that is better than the best."""
        if not search.shares_bounds:
            return
        bound = INFINITY if search.is_exhausted else search.engine.domains.root_lb(search.cost)
        self.bound = min(max(self.bound, bound), self.cost)

    def demand_better(self, search: Search) -> cython.void:
        """Rewinds `search`, and has it look for an improvement near the best solution."""
        search.rewind()
        search.engine.require(within(search.cost, self.bound, self.cost - 1))
        if self.cost < INFINITY:
            search.follow(cython.address(self.values))
