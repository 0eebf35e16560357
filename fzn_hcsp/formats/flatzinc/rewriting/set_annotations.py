"""Restates the search annotations on sets as searches on their Booleans."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from fzn_hcsp.formats.flatzinc import hints
from fzn_hcsp.formats.flatzinc.rewriting.operands import FALSE, TRUE, constant
from fzn_hcsp.formats.flatzinc.rewriting.set_terms import SetTerm
from fzn_hcsp.formats.flatzinc.terms import Call
from fzn_hcsp.model.plan import Phase, Priority, SearchPlan

if TYPE_CHECKING:
    from fzn_hcsp.formats.flatzinc.constraints import Constraints

BY_SIZE = ("first_fail", "anti_first_fail", "most_constrained")
DESCENDING = ("indomain_max", "indomain_reverse_split", "outdomain_max")
CENTRAL = ("indomain_middle", "indomain_median", "outdomain_median")


def add_set_search(
    plan: SearchPlan, reader: "Constraints", terms: Sequence[SetTerm], selection: str, choice: str
) -> None:
    sets = [term for term in terms if term.booleans]
    if selection in ("smallest", "largest"):
        members = _by_extreme(sets, selection == "largest", choice)
        selection = "input_order"
    else:
        members = [(term, element) for term in sets for element in _in_order(term, choice)]
    booleans = [term.has(element) for term, element in members]
    if selection not in BY_SIZE:
        plan.phases.append(Phase(booleans, selection, _boolean_choice(choice)))
        return
    # Each Boolean is a search of its own, so that a set is selected anew at every decision.
    counters = {term: _counter(reader, term) for term in sets}
    priority = Priority([counters[term] for term, _ in members], selection)
    priority.starts = list(range(len(plan.phases), len(plan.phases) + len(booleans) + 1))
    plan.priorities.append(priority)
    plan.phases += [Phase([p], "input_order", _boolean_choice(choice)) for p in booleans]


def warm_start_of_sets(call: Call, position: int) -> list[tuple[int, int]]:
    """Pairs of operands. An element that its set cannot have gives a pair that cannot be equal."""
    pairs = []
    for term, value in zip(sets_at(call, 0), sets_at(call, position), strict=False):
        pairs += [(has, value.has(element)) for element, has in (term.booleans or {}).items()]
        if not all(map(term.spans, value.los, value.his)):
            pairs.append((FALSE, TRUE))
    return pairs


def sets_at(call: Call, position: int) -> list[SetTerm]:
    sets = []
    for term in hints.array(call, position):
        if isinstance(term, tuple):
            term = SetTerm(list(term) if term[0] <= term[1] else [], call.line)
        if not isinstance(term, SetTerm):
            hints.check_declared(term)
            raise hints.bad_argument(position, "an array of sets")
        sets.append(term)
    return sets


def _in_order(term: SetTerm, choice: str) -> list[int]:
    elements = list(term.elements())
    if choice in CENTRAL:
        twice_middle = elements[0] + elements[-1]
        if choice != "indomain_middle":
            twice_middle = 2 * elements[(len(elements) - 1) // 2]
        elements.sort(key=lambda element: abs(2 * element - twice_middle))
    return elements[::-1] if choice in DESCENDING else elements


def _by_extreme(sets: list[SetTerm], is_largest: bool, choice: str) -> list[tuple[SetTerm, int]]:
    """Exact if the choice starts from the end that selects. Otherwise, one set after another."""
    members = [(term, element) for term in sets for element in _in_order(term, choice)]
    if choice not in CENTRAL and (choice in DESCENDING) == is_largest:
        return sorted(members, key=lambda member: member[1], reverse=is_largest)
    return sorted(members, key=lambda m: -m[0].ends[-1] if is_largest else m[0].ends[0])


def _boolean_choice(choice: str) -> str:
    if choice.endswith("random"):
        return "indomain_random"
    return "indomain_min" if choice.startswith("outdomain") else "indomain_max"


def _counter(reader: "Constraints", term: SetTerm) -> int:
    """A cardinality that nothing else constrains: its width is the number of undecided elements."""
    counter = reader.new_variable(0, term.size)
    reader.post("bool_lin_eq", [constant(1)] * term.size, list(term.members().values()), counter)
    return counter
