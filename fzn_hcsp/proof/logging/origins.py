"""The constraint behind each reason, and the root facts that the reason may leave unsaid."""

import cython
from cython.cimports.fzn_hcsp.engine.types import NONE, Range, Reason, Source, Var
from cython.cimports.fzn_hcsp.model.types import FlatConstraint, Operand, Relation, payload
from cython.cimports.fzn_hcsp.native import INFINITY, count_below, i8, i32, i64, sort, vector
from cython.cimports.fzn_hcsp.posting.variables import Variables
from cython.cimports.fzn_hcsp.proof.logging.roots import Roots
from cython.cimports.fzn_hcsp.proof.logging.types import Need, Origin
from cython.cimports.fzn_hcsp.propagators.linear.differences import Differences

from fzn_hcsp.model.registry import relation_of

REGULAR = cython.declare(i32, relation_of("regular"))
# By the propagator's class: its `Need` in the search, and at the root, where there is no history to
# explain by. A class that needs less than ONE_SIDE there must explain without history.
# One that is not listed is given all the facts of its constraint's variables, which is always safe.
NEEDS = {
    "ValueElimination": (Need.NO_FACTS, Need.NO_FACTS),
    "NotEqual": (Need.EARLY_FACTS, Need.EARLY_FACTS),
    "SumNotEqual": (Need.EARLY_FACTS, Need.EARLY_FACTS),
    "Equal": (Need.ALL_BOUNDS, Need.COPIED_HOLE),
    **dict.fromkeys(
        ("Differences", "Linear", "WideLinear", "Packing", "AtMostOne"),
        (Need.ONE_SIDE, Need.ONE_SIDE),
    ),
    **dict.fromkeys(
        ("TimeTable", "Machine", "Reached", "Product", "Square", "Function", "HallIntervals"),
        (Need.ALL_BOUNDS, Need.ALL_BOUNDS),
    ),
}


@cython.cclass
class Origins:
    variables: Variables
    differences: Differences
    roots: Roots
    origins: vector[Origin]  # by tag, from 0 for the declarations
    propagator_tags: vector[i32]
    difference_tags: vector[i32]
    needs: vector[i8]  # by propagator
    root_needs: vector[i8]
    scopes: vector[Var]

    def __init__(self, variables: Variables, differences: Differences, roots: Roots) -> None:
        self.variables, self.differences, self.roots = variables, differences, roots

    def claim(self, tag: i32) -> cython.int:
        """Gives the next constraint all that has no owner yet."""
        engine = self.variables.engine
        end = engine.clauses.words.size()
        self.origins.push_back(Origin(self.roots.steps.last, end, NONE, NONE, False))
        self.difference_tags.resize(self.differences.constraints.size(), tag)
        for number in range(self.propagator_tags.size(), engine.propagators.size()):
            name = type(engine.owned[number]).__name__
            need, root_need = NEEDS.get(name, (Need.ALL_FACTS, Need.ALL_FACTS))
            self.propagator_tags.push_back(tag)
            self.needs.push_back(need)
            self.root_needs.push_back(root_need)
        return 0

    def tag_of(self, reason: Reason) -> i32:
        """Of a propagator, or of a clause that was not learned."""
        if reason.source == self.differences.number:
            return self.difference_tags[reason.data >> 1]
        if reason.source != Source.CLAUSE:
            return self.propagator_tags[reason.source]
        return count_below(self.origins.data(), self.origins.size() - 1, reason.data + 1, _end_of)

    def need_of(self, reason: Reason, is_at_root: bool) -> i32:
        if reason.source == Source.CLAUSE:
            return Need.EARLY_FACTS
        return self.root_needs[reason.source] if is_at_root else self.needs[reason.source]

    def cite(self, tag: i32, need: i32, pivot: Var) -> cython.void:
        """Adds root facts to the premises of an inference that bounds or pierces `pivot`."""
        if need == Need.NO_FACTS:
            return
        origin = cython.address(self.origins[tag])
        c = cython.address(self.variables.model.constraints[tag - 1])
        if origin.first == NONE:
            _list_scope(self, c, origin)
        _cite_variable(self, origin, self.variables.view(c.control).var, need)
        if need == Need.ONE_SIDE and origin.is_sum and _cite_side(self, origin, pivot):
            return
        if c.relation == REGULAR and pivot > 1:
            _cite_layers(self, origin, pivot, need)
            return
        for place in range(origin.first, origin.end):
            _cite_variable(self, origin, self.scopes[place], need)


@cython.cfunc
@cython.inline
def _cite_variable(
    origins: Origins, origin: cython.pointer[Origin], var: Var, need: i32
) -> cython.void:
    roots = origins.roots
    if roots.first_step[var >> 1] > (
        origin.posted_at if need == Need.EARLY_FACTS else INFINITY - 1
    ):
        return
    roots.cite_bound(var)
    roots.cite_bound(var ^ 1)
    if need == Need.EARLY_FACTS or need >= Need.ALL_FACTS:
        roots.cite_holes(Range(var, -INFINITY, INFINITY))


@cython.cfunc
def _cite_side(origins: Origins, origin: cython.pointer[Origin], pivot: Var) -> bool:
    """The bounds that the sum's least value rests on. False if nothing tells it from its mirror."""
    roots = origins.roots
    side: i32 = NONE
    for place in range(origin.first, origin.end):
        term = origins.scopes[place]
        if term >> 1 == pivot >> 1:
            side = term ^ pivot
            break
        is_high: bool = roots.stated_in[term] == roots.draft
        if is_high != (roots.stated_in[term ^ 1] == roots.draft):
            side = is_high
    if side == NONE:
        return False
    for place in range(origin.first, origin.end):
        if origins.scopes[place] >> 1 != pivot >> 1:
            roots.cite_bound(origins.scopes[place] ^ side ^ 1)
    return True


@cython.cfunc
def _cite_layers(
    origins: Origins, origin: cython.pointer[Origin], pivot: Var, need: i32
) -> cython.void:
    """Of an automaton, whose scope has states and letters by turns: the moves around `pivot`."""
    for place in range(origin.first, origin.end):
        if origins.scopes[place] >> 1 == pivot >> 1:
            for near in range(max(place - 2, origin.first), min(place + 3, origin.end)):
                _cite_variable(origins, origin, origins.scopes[near], need)


@cython.cfunc
def _list_scope(
    origins: Origins, c: cython.pointer[FlatConstraint], origin: cython.pointer[Origin]
) -> cython.void:
    model, variables = origins.variables.model, origins.variables
    origin.first = origins.scopes.size()
    if c.relation <= Relation.PLUS:
        _list_terms(origins, c)
        origin.is_sum = _are_distinct(origins, origin.first, variables.view(c.control).var)
    elif c.relation == REGULAR:
        word, states = model.array(c, 0), model.array(c, 1)
        for index in range(word.size + states.size):
            operand = model.item(word if index & 1 else states, index >> 1)
            origins.scopes.push_back(variables.view(operand).var)
    else:
        for position in range(model.arity(c)):
            array = model.array(c, position)
            for index in range(array.size):
                _list(origins, 1, model.item(array, index))
    origin.end = origins.scopes.size()


@cython.cfunc
def _list_terms(origins: Origins, c: cython.pointer[FlatConstraint]) -> cython.void:
    model = origins.variables.model
    right = model.arity(c) - 1
    _list(origins, -1, model.scalar(c, right))
    if Relation.LIN_EQ <= c.relation <= Relation.LIN_LE:
        coefficients, xs = model.array(c, 0), model.array(c, 1)
        for index in range(xs.size):
            _list(origins, payload(model.item(coefficients, index)), model.item(xs, index))
    else:
        for position in range(right):
            _list(origins, 1, model.scalar(c, position))


@cython.cfunc
def _list(origins: Origins, coefficient: i64, operand: Operand) -> cython.void:
    var = origins.variables.view(operand).var
    if var > 1 and coefficient != 0:
        origins.scopes.push_back(var ^ (coefficient < 0))


@cython.cfunc
def _are_distinct(origins: Origins, first: i32, control: Var) -> bool:
    """Of the last scope, which it sorts."""
    sort(origins.scopes.begin() + first, origins.scopes.end())
    previous: i32 = NONE
    for place in range(first, origins.scopes.size()):
        number = origins.scopes[place] >> 1
        if number in (previous, control >> 1):
            return False
        previous = number
    return True


@cython.cfunc
@cython.inline
def _end_of(origin: Origin) -> i64:
    return origin.clauses_end
