"""The table of the global constraints. docs/internals/adding-a-constraint.md says how to add one.

A row is all that it takes to read a constraint. Its module is loaded only to post or evaluate one.
"""

import cython
from cython.cimports.fzn_hcsp.model.arguments import arguments_of
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.shapes import fault_of_lengths
from cython.cimports.fzn_hcsp.model.types import FlatConstraint, Relation
from cython.cimports.fzn_hcsp.native import i32

from fzn_hcsp.model.shapes import automaton, equal_lengths, first_indices, whole_rows

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from types import ModuleType

    from fzn_hcsp.model.shapes import ShapeCheck

FIRST_GLOBAL = cython.declare(i32, Relation.SET_IN + 1)


class Global:
    """`name` is the one that `Builder.add` takes, and `module` is in `fzn_hcsp.constraints`."""

    def __init__(
        self,
        name: str,
        flatzinc_name: str,
        signature: str,
        module: str,
        shape: "ShapeCheck | None" = None,
    ) -> None:
        self.name, self.flatzinc_name, self.signature = name, flatzinc_name, signature
        self.module, self.shape = module, shape


# Each module's docstring says what the arguments are.
# fmt: off
GLOBALS = [
    Global("all_different", "fzn_all_different_int", "var int[]", "all_different"),
    Global("all_different_except", "fzn_alldifferent_except", "var int[], set", "all_different"),
    Global("cumulative", "hcsp_cumulative", "var int[], var int[], var int[], var int",
           "cumulative", equal_lengths(3)),
    Global("disjunctive", "hcsp_disjunctive", "var int[], var int[]",
           "disjunctive", equal_lengths(2)),
    Global("table", "hcsp_table", "var int[], int[]", "table", whole_rows),
    Global("regular", "hcsp_regular", "var int[], var int[], int, int[]", "regular", automaton),
    Global("circuit", "hcsp_circuit", "var int[], int", "circuit", first_indices(1)),
    Global("subcircuit", "hcsp_subcircuit", "var int[], int", "circuit", first_indices(1)),
    Global("inverse", "hcsp_inverse", "var int[], var int[], int, int",
           "inverse", first_indices(2, 3)),
    Global("value_precede", "hcsp_value_precede", "int, int, var int[]", "value_precedence"),
    Global("lex_less_equal", "hcsp_lex_lesseq", "var int[], var int[]", "lex"),
    Global("lex_less", "hcsp_lex_less", "var int[], var int[]", "lex"),
]
# fmt: on
_modules: dict[int, "ModuleType"] = {}  # by relation


def numbered_globals() -> list[tuple[int, Global]]:
    return list(enumerate(GLOBALS, FIRST_GLOBAL))


def relation_of(name: str) -> int:
    """For a module's constant: `TABLE = cython.declare(i32, relation_of("table"))`."""
    return {row.name: relation for relation, row in numbered_globals()}[name]


def row_of(relation: i32) -> Global:
    return GLOBALS[relation - FIRST_GLOBAL]


def module_of(relation: i32) -> "ModuleType":
    module = _modules.get(relation)
    if module is None:
        path = f"fzn_hcsp.constraints.{row_of(relation).module}"
        module = _modules[relation] = __import__(path, fromlist=["post"])
    return module


def fault_of_shape(model: FlatModel, c: cython.pointer[FlatConstraint]) -> str | None:
    """Of any constraint: the cause of a refusal, with `{}` for its name."""
    if c.relation in (Relation.LIN_EQ, Relation.LIN_NE, Relation.LIN_LE):
        return fault_of_lengths(model, c, 2)
    if c.relation < FIRST_GLOBAL:
        return None
    shape = row_of(c.relation).shape
    return None if shape is None else shape(arguments_of(model, c))
