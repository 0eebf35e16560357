"""`guard -> sum <= limit`, where some terms are known to differ (Banković, Algorithm 5).

It is redundant: it runs beside the plain propagator of the sum, once that has nothing to add.
"""

import cython
from cython.cimports.fzn_hcsp.engine.budget import Budget, earn, is_solvent, spend
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import NEVER, NONE, Guard, Range
from cython.cimports.fzn_hcsp.native import INFINITY, i32, i64, u64, vector
from cython.cimports.fzn_hcsp.propagators.linear.distinct_minimum import (
    CheapestAssignment,
    available_from,
)
from cython.cimports.fzn_hcsp.propagators.linear.distinct_types import Arrival, Member, Partition

# The budget counts events. While it is empty each event earns 1, so one in RUN_PRICE gets a run.
RUN_PRICE = cython.declare(i64, 32)  # if it prunes nothing
PRUNING_REWARD = cython.declare(i64, 128 * RUN_PRICE)
CAP = cython.declare(i64, 1024 * RUN_PRICE)


def post_distinct_sum(
    engine: Engine,
    guard: Guard,
    members: vector[Member],
    parts: vector[Partition],
    limit: i64,
    is_budgeted: bool,
) -> cython.int:
    """Each variable occurs once. The partitions cover a prefix of the members.

    The magnitudes of the limit and the terms sum to under 2**61, even with each item moved up by
    64 and the number of members.
    """
    total: DistinctSum = DistinctSum.__new__(DistinctSum)
    total.guard, total.limit, total.priority = guard, limit, 2
    total.parts, total.first_loose = parts, parts.back().end
    total.is_budgeted, total.budget = is_budgeted, Budget(CAP, CAP)
    total.matching = CheapestAssignment()
    total.matching.members = members
    total.matching.slots.resize(total.first_loose)
    total.matching.spans.resize(total.first_loose)
    for part in parts:
        for index in range(part.first, part.end):
            total.matching.arrivals.push_back(Arrival(0, index))
            if not _is_uniform(total.matching, part):
                engine.watch_fixing(total, members[index].item.var, 0)
    for member in members:
        engine.watch_ub(total, member.item.var ^ 1, 0)
    engine.watch_ub(total, guard, 0)
    return engine.add(total)


@cython.final
@cython.cclass
class DistinctSum(Propagator):
    """A reason's data is the member that was bounded, or NONE for the guard."""

    guard: Guard
    limit: i64
    matching: CheapestAssignment
    parts: vector[Partition]
    first_loose: i32  # the members from here on are in no partition
    is_budgeted: bool
    budget: Budget

    @cython.cfunc
    def notify(self, d: Domains, tag: i64, amount: i64) -> bool:
        if self.is_queued or d.holds(self.guard ^ 1):
            return False
        budget = cython.address(self.budget)
        if not is_solvent(budget):
            earn(budget, 1)
        return is_solvent(budget)

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        matching = self.matching
        before = d.changes.size()
        if d.level() == 0:
            for index in range(self.parts.size()):
                _find_absent(d, matching, cython.address(self.parts[index]))
        _read_bounds(d, matching, NEVER)
        slack = self.limit - self._minimise()
        if slack < 0:
            d.make_hold(self.guard ^ 1, self.reason(NONE))
        elif d.holds(self.guard):
            for part in self.parts:
                if _is_uniform(matching, part):
                    self._prune_uniform(d, part, slack)
                else:
                    self._prune(d, part.first, part.end, slack)
            self._prune(d, self.first_loose, matching.members.size(), slack)
        if self.is_budgeted and d.level() > 0:
            self._settle(d.failed or d.changes.size() > before)

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        """With the bounded member at the least value of `fact`, the minimum is over the limit."""
        matching = self.matching
        _read_bounds(d, matching, at)
        if data != NONE:
            pivot = cython.address(matching.members[data])
            pivot.lb, pivot.is_pinned = fact.lo + pivot.item.offset, False
            d.because_holds(self.guard)
        spare = self._minimise() - self.limit - 1
        for part in self.parts:
            matching.loosen(part)
            if spare > 0:
                matching.minimise(part)  # for the prices under the looser bounds
        _state_premises(d, matching, data, spare)

    @cython.cfunc
    def _minimise(self) -> i64:
        total: i64 = 0
        for part in self.parts:
            total += self.matching.minimise(part)
        for index in range(self.first_loose, self.matching.members.size()):
            member = cython.address(self.matching.members[index])
            member.value, member.is_pinned = member.lb, False
            total += member.coefficient * member.lb
        return total

    @cython.cfunc
    def _prune(self, d: Domains, first: i32, end: i32, slack: i64) -> cython.void:
        for index in range(first, end):
            member = cython.address(self.matching.members[index])
            room = slack + member.price
            if member.coefficient * (d.ub(member.item) - member.value) > room:
                d.set_ub(member.item, member.value + room // member.coefficient, self.reason(index))

    @cython.cfunc
    def _prune_uniform(self, d: Domains, part: Partition, slack: i64) -> cython.void:
        """Beldiceanu et al.: to enter a later block of values costs as much as to pass it."""
        matching = self.matching
        steps = slack // matching.members[part.first].coefficient
        free: i64 = INFINITY  # the greatest value within reach that the matching leaves unused
        block_end: i64 = 0
        above = part.end  # the slots from here on have values over `free`
        for slot in range(part.end - 1, part.first - 1, -1):
            index = matching.slots[slot]
            if matching.members[index].runner_up == NONE:
                block_end = matching.members[index].value
                free = min(free, block_end + steps)
                while free > block_end:
                    used = matching.members[matching.slots[above - 1]].value
                    if used > free:
                        above -= 1
                    elif used == free or available_from(part, free) > free:
                        free -= 1
                    else:
                        break
            d.set_ub(matching.members[index].item, max(free, block_end), self.reason(index))

    @cython.cfunc
    def _settle(self, has_pruned: bool) -> cython.void:
        if has_pruned:
            earn(cython.address(self.budget), PRUNING_REWARD)
        else:
            spend(cython.address(self.budget), RUN_PRICE)


@cython.cfunc
@cython.inline
def _is_uniform(matching: CheapestAssignment, part: Partition) -> bool:
    return matching.members[part.first].coefficient == matching.members[part.end - 1].coefficient


@cython.cfunc
@cython.inline
def _read_bounds(d: Domains, matching: CheapestAssignment, at: i32) -> cython.void:
    for index in range(matching.members.size()):
        member = cython.address(matching.members[index])
        if at == NEVER:
            member.lb, member.is_pinned = d.lb(member.item), d.is_fixed(member.item)
        else:
            member.lb, member.is_pinned = d.lb_at(member.item, at), d.was_fixed(member.item, at)


@cython.cfunc
def _find_absent(
    d: Domains, matching: CheapestAssignment, part: cython.pointer[Partition]
) -> cython.void:
    """At the root. Looks at the 64 values from the least one up."""
    lo: i64 = INFINITY
    hi: i64 = -INFINITY
    for index in range(part.first, part.end):
        lo = min(lo, d.lb(matching.members[index].item))
        hi = max(hi, d.ub(matching.members[index].item))
    part.base, part.absent = lo, 0
    for bit in range(min(hi - lo, 64)):
        holder = part.first
        while holder < part.end and not d.has(matching.members[holder].item, lo + bit):
            holder += 1
        part.absent |= cython.cast(u64, holder == part.end) << bit


@cython.cfunc
def _state_premises(
    d: Domains, matching: CheapestAssignment, pivot: i32, spare: i64
) -> cython.void:
    """Spends `spare` on dropping bounds, lightest first, and what is left on weakening.

    The prices solve the dual of the matching, so these costs add up: to let a member down to v
    lowers the minimum by at most price + coefficient * (value - v).
    """
    for index in range(matching.members.size() - 1, -1, -1):
        member = cython.address(matching.members[index])
        root = d.root_lb(member.item)
        is_needed: bool = member.lb > root or (member.is_pinned and root < d.root_ub(member.item))
        cost = member.price + member.coefficient * (member.value - root)
        if index != pivot and is_needed and cost <= spare:
            spare -= cost
            is_needed = False
        if index == pivot or not is_needed:
            member.lb, member.is_pinned = root, False
    for index in range(matching.members.size()):
        member = cython.address(matching.members[index])
        if member.is_pinned:
            d.because_ub(member.item, member.lb)
        if member.lb <= d.root_lb(member.item):
            continue
        cost = member.price + member.coefficient * (member.value - member.lb + 1)
        if cost <= spare and not member.is_pinned:
            member.lb -= 1 + (spare - cost) // member.coefficient
            spare = (spare - cost) % member.coefficient
        d.because_lb(member.item, member.lb)
