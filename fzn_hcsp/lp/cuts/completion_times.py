"""Completion-time cuts, after Queyranne: tasks that share a resource cannot all be early.

Tasks of energy e that start from time t, with capacity C, have
`2 C Σ e (start - t) >= (Σ e)² - C Σ e duration`: at best they fill the resource from t on.
"""

import cython
from cython.cimports.fzn_hcsp.lp.cuts.separator import Separator
from cython.cimports.fzn_hcsp.lp.types import Resource, Scored, scores_higher, sqrt
from cython.cimports.fzn_hcsp.native import f64, i32, i64, i128, sort, sort_by, vector

MAX_ORIGINS = cython.declare(i32, 8)  # values of t
MAX_ENERGY = cython.declare(f64, 1e12)  # of a set of tasks


@cython.final
@cython.cclass
class CompletionTimeCuts(Separator):
    order: vector[Scored]  # the tasks, by their middles in the solution

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def separate(self) -> cython.int:
        for index in range(self.program.resources.size()):
            self._separate_resource(cython.address(self.program.resources[index]))
        return 0

    @cython.cfunc
    def _separate_resource(self, resource: cython.pointer[Resource]) -> cython.void:
        origins = cython.declare(vector[i64])
        self.order.clear()
        for task in range(resource.uses.size()):
            use = resource.uses[task]
            if self.program.is_column(use.start.var) or self.domains.is_fixed(use.start):
                self.order.push_back(
                    Scored(-self.program.value_of(use.start) - 0.5 * use.duration, task)
                )
                origins.push_back(self.domains.root_lb(use.start))
        sort_by(self.order.begin(), self.order.end(), scores_higher)
        sort(origins.begin(), origins.end())
        stride = origins.size() // MAX_ORIGINS + 1
        for place in range((origins.size() + stride - 1) // stride):
            if place == 0 or origins[place * stride] != origins[(place - 1) * stride]:
                self._separate_from(resource, origins[place * stride])

    @cython.cfunc
    def _separate_from(self, resource: cython.pointer[Resource], origin: i64) -> cython.void:
        """The most violated set is a prefix of the order."""
        energy: f64 = 0
        lateness: f64 = 0
        squares: f64 = 0
        best: f64 = 0
        best_end: i32 = 0
        for place in range(self.order.size()):
            use = resource.uses[self.order[place].index]
            own: f64 = use.duration * use.demand
            if self.domains.root_lb(use.start) < origin:
                continue
            energy, squares = energy + own, squares + own * own
            lateness += own * (-self.order[place].score - origin)
            efficacy = (energy * energy / (2 * resource.capacity) - lateness) / sqrt(squares)
            if efficacy > best and energy < MAX_ENERGY:
                best, best_end = efficacy, place + 1
        self.work += self.order.size()
        self._cut_prefix(resource, origin, best_end)

    @cython.cfunc
    def _cut_prefix(self, resource: cython.pointer[Resource], origin: i64, end: i32) -> cython.void:
        energy: i128 = 0
        for place in range(end):
            use = resource.uses[self.order[place].index]
            if self.domains.root_lb(use.start) >= origin:
                weight: i128 = cython.cast(i128, use.duration * use.demand) * resource.capacity
                energy += use.duration * use.demand
                self.cut.add_view(-2 * weight, use.start)
                self.cut.constant += weight * (2 * origin - use.duration)
        self.cut.constant += energy * energy
        self.offer()
