"""Finds the elements that the constraints leave possible, before any set gets its Booleans.

MiniZinc declares the result of `sets[i]` over the whole span of the sets, however sparse they are.
"""

from collections import defaultdict, deque
from collections.abc import Iterator
from typing import Any

from fzn_hcsp.formats.flatzinc.rewriting.set_terms import SetTerm, SetVariable
from fzn_hcsp.model.value_sets import union

SetCall = tuple[str, list[Any]]  # a constraint's name and arguments
Cover = tuple[SetTerm, list[SetTerm]]  # a set, and some whose union includes it

# As positions among the arguments: a set, and then those that cover it.
COVERS: dict[str, list[tuple[int, ...]]] = {
    "set_subset": [(0, 1)],
    "set_superset": [(1, 0)],
    "set_eq": [(0, 1), (1, 0)],
    "set_union": [(2, 0, 1), (0, 2), (1, 2)],
    "set_intersect": [(2, 0), (2, 1)],
    "set_diff": [(2, 0), (0, 1, 2)],
    "set_symdiff": [(2, 0, 1), (0, 1, 2), (1, 0, 2)],
}
OPERATORS = ("set_union", "set_intersect", "set_diff", "set_symdiff")
LOOKUPS = ("array_set_element", "array_var_set_element")  # how their names start


def narrow(calls: list[SetCall]) -> None:
    covers = [cover for call in calls for cover in _covers(*call)]
    readers = defaultdict(list)
    for number, (_, parts) in enumerate(covers):
        for part in parts:
            readers[part].append(number)
    queue, is_queued = deque(range(len(covers))), [True] * len(covers)
    while queue:
        number = queue.popleft()
        is_queued[number] = False
        for reader in readers[covers[number][0]] if _shrinks(*covers[number]) else ():
            if not is_queued[reader]:
                is_queued[reader] = True
                queue.append(reader)


def without_results(sets: list[SetVariable], calls: list[SetCall]) -> list[SetVariable]:
    results = {terms[-1] for name, terms in calls if name.startswith(OPERATORS + LOOKUPS)}
    return [term for term in sets if term not in results]


def _covers(name: str, terms: list[Any]) -> Iterator[Cover]:
    if name.startswith(LOOKUPS):
        yield terms[-1], terms[-2]
    for covered, *parts in COVERS.get(name, ()):
        yield terms[covered], [terms[part] for part in parts]


def _shrinks(term: SetTerm, parts: list[SetTerm]) -> bool:
    before = term.ranges
    if all(part.ranges != before for part in parts):
        term.confine(union(pair for part in parts for pair in part.ranges))
    return term.ranges != before
