"""Smallest sets that meet each of some others."""

from collections.abc import Callable, Collection

from fzn_hcsp.explain.mus import shrink
from fzn_hcsp.explain.oracle import Oracle
from fzn_hcsp.model.builder import Builder, operand_of
from fzn_hcsp.model.settings import Settings


def smallest_hitting_set(oracle: Oracle, sets: Collection[frozenset[int]]) -> frozenset[int]:
    """None of the sets is empty."""
    builder = Builder()
    chosen = {item: builder.new_variable(((0, 1),)) for item in sorted(frozenset().union(*sets))}
    for some in sets:
        builder.add("clause", [[chosen[item] for item in sorted(some)], []], 0)
    size = builder.new_variable(((0, len(sets)),))
    builder.add("lin_eq", [[operand_of(1)] * len(chosen), list(chosen.values()), [size]], 0)
    model = builder.build()
    model.direction, model.objective = 1, size
    solver, best = oracle.start(model, Settings(free_search=True, lp="off")), frozenset(chosen)
    while solution := solver.next_solution():
        best = frozenset(item for item, x in chosen.items() if solution.value(x))
    return best


def smaller_subset(
    oracle: Oracle, pool: frozenset[int], suffices: Callable[[frozenset[int]], bool], size: int
) -> frozenset[int] | None:
    """A smallest subset of the pool that suffices, if it has fewer than `size` items. The whole
    pool must suffice. Each failure is grown, and the next try has to meet what that lacks."""

    def fails_without(items: list[int]) -> list[int] | None:
        return None if suffices(pool.difference(items)) else items

    lacks: list[frozenset[int]] = []
    chosen: frozenset[int] = frozenset()
    while len(chosen) < size:
        if suffices(chosen):
            return chosen
        lacks.append(frozenset(shrink(sorted(pool - chosen), fails_without)))
        chosen = smallest_hitting_set(oracle, lacks)
    return None
