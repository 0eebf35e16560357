"""Adds variables and constraints to a search that has begun, which keeps what it has learned."""

import cython
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.native import INFINITY, i32
from cython.cimports.fzn_hcsp.search.search import Search

from fzn_hcsp.presolve.entanglement import entangled_equations


def can_grow(search: Search, larger: FlatModel) -> bool:
    """False if what is new needs presolve: to bound a variable, or to untangle equations."""
    for number in range(search.model.variables.size(), larger.variables.size()):
        if larger.variables[number].lo == -INFINITY or larger.variables[number].hi == INFINITY:
            return False
    known: i32 = search.model.constraints.size()
    return max(entangled_equations(larger), default=-1) < known


def grow(search: Search, larger: FlatModel) -> None:
    """`larger` is the search's model with more at its end. What is new may name only new variables
    and outputs, since presolve may have dropped values of the others."""
    from fzn_hcsp.posting.loader import load_more

    search.rewind()
    first: i32 = search.model.constraints.size()
    first_var: i32 = search.engine.domains.upper.size()
    _append(search.model, larger)
    load_more(search.variables, search.settings, first)
    for var in range(first_var, search.engine.domains.upper.size(), 2):
        search.activity.adopt(var)


@cython.cfunc
def _append(model: FlatModel, larger: FlatModel) -> cython.void:
    for index in range(model.variables.size(), larger.variables.size()):
        model.variables.push_back(larger.variables[index])
    for index in range(model.constraints.size(), larger.constraints.size()):
        model.constraints.push_back(larger.constraints[index])
    for index in range(model.arguments.size(), larger.arguments.size()):
        model.arguments.push_back(larger.arguments[index])
    for index in range(model.operands.size(), larger.operands.size()):
        model.operands.push_back(larger.operands[index])
