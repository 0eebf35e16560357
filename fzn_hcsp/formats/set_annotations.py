"""Restates the search annotations on sets as annotations on their Booleans."""

from collections.abc import Callable

from fzn_hcsp.formats.planning import array, bad_argument, check_arity, check_declared, value_at
from fzn_hcsp.formats.set_terms import SetTerm
from fzn_hcsp.formats.terms import Call

# The order of the sets is settled before the search, by what each could hold at first.
ORDERS: dict[str, Callable[[SetTerm], int]] = {
    "first_fail": lambda term: term.size,
    "anti_first_fail": lambda term: -term.size,
    "smallest": lambda term: term.ends[0],
    "largest": lambda term: -term.ends[-1],
}
CHOICES = {  # whether the largest element goes first, and the choice for its Boolean
    "indomain": (False, "indomain_max"),
    "indomain_min": (False, "indomain_max"),
    "indomain_max": (True, "indomain_max"),
    "outdomain_min": (False, "indomain_min"),
    "outdomain_max": (True, "indomain_min"),
}


def over_booleans(call: Call) -> Call:
    """Takes `set_search` or `warm_start`."""
    return _search(call) if call.name == "set_search" else _warm_start(call)


def _search(call: Call) -> Call:
    check_arity(call, 3, 4)
    sets = [term for term in _sets(call, 0) if term.booleans]
    selection, choice = _option(call, 1), _option(call, 2)
    if selection in ORDERS:
        sets.sort(key=ORDERS[selection])
        selection = "input_order"
    is_descending, choice = CHOICES.get(choice, (False, choice))
    booleans = [
        term.has(element)
        for term in sets
        for element in sorted(term.elements(), reverse=is_descending)
    ]
    options = [Call(name, [], call.line) for name in (selection, choice)]
    return Call("bool_search", [booleans, *options, *call.arguments[3:]], call.line)


def _warm_start(call: Call) -> Call:
    """One on integers or Booleans stays as it is."""
    hinted = value_at(call, 0) if len(call.arguments) == 2 else None
    if not isinstance(hinted, list) or not any(isinstance(term, SetTerm) for term in hinted):
        return call
    sets, values = _sets(call, 0), _sets(call, 1)
    if len(sets) != len(values):
        raise bad_argument(call, 1, "as long as argument 1")
    booleans, hints = [], []
    for term, value in zip(sets, values, strict=True):
        for element, boolean in (term.booleans or {}).items():
            booleans.append(boolean)
            hints.append(value.has(element))
    return Call(call.name, [booleans, hints], call.line)


def _sets(call: Call, position: int) -> list[SetTerm]:
    sets = []
    for term in array(call, position):
        if isinstance(term, tuple):
            term = SetTerm(list(term) if term[0] <= term[1] else [], call.line)
        if not isinstance(term, SetTerm):
            check_declared(term)
            raise bad_argument(call, position, "an array of sets")
        sets.append(term)
    return sets


def _option(call: Call, position: int) -> str:
    term = call.arguments[position]
    if not isinstance(term, Call):
        raise bad_argument(call, position, "an annotation")
    return term.name
