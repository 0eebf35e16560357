"""A model's constraints as Python objects, for the writer."""

from collections import namedtuple

import cython
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.types import Consistency, Mode, Relation

from fzn_hcsp.formats.flatzinc.signatures import BUILTINS
from fzn_hcsp.model.builder import Builder

# `name` is FlatZinc's, without `_reif` or `_imp`, and `signature` the types of the arguments.
Listed = namedtuple("Listed", "name signature arguments control is_reified annotation")

ANNOTATIONS = {Consistency.BOUNDS: " :: bounds", Consistency.DOMAIN: " :: domain"}
# A relation's first row is the one on integers, but for the element.
ROWS = {relation: (name, types) for name, types, relation, _ in reversed(BUILTINS)} | {
    Relation.ELEMENT: ("array_var_int_element", "var int, var int[], var int")
}


def listed_constraints(model: FlatModel) -> list[Listed]:
    builder, found = Builder(model), []
    for index in range(model.constraints.size()):
        c = cython.address(model.constraints[index])
        name, signature = ROWS[c.relation]
        is_reified, annotation = c.mode == Mode.REIFIED, ANNOTATIONS.get(c.consistency, "")
        arguments = builder.arguments(index)
        found.append(Listed(name, signature, arguments, c.control, is_reified, annotation))
    return found
