"""hcsp-py, a learning constraint solver for MiniZinc and Python.

Only the names in `__all__` are public, and those of `fzn_hcsp.cpmpy`. Every other module is private
and may change in any release.
"""

__all__ = [
    "Array",
    "BoolExpression",
    "Constraint",
    "Explanation",
    "Expression",
    "FloatExpression",
    "IntervalVar",
    "Model",
    "Repair",
    "Result",
    "Solver",
    "Status",
    "Step",
    "__version__",
    "all_different",
    "all_different_except",
    "all_of",
    "alternative",
    "any_of",
    "bin_packing",
    "circuit",
    "circuit_arcs",
    "count",
    "cumulative",
    "cumulative_intervals",
    "disjunctive",
    "element",
    "global_cardinality",
    "if_then_else",
    "inverse",
    "lex_less",
    "lex_less_equal",
    "maximum",
    "minimum",
    "multiple_circuit",
    "no_overlap",
    "no_overlap_2d",
    "nvalue",
    "regular",
    "subcircuit",
    "table",
    "value_precede",
]
__version__ = "0.1.0"

TYPE_CHECKING = False  # `fzn-hcsp` imports this module, so the library loads on first use
if TYPE_CHECKING:
    from fzn_hcsp.api.arrays import Array
    from fzn_hcsp.api.constraints.counting import bin_packing, count, global_cardinality, nvalue
    from fzn_hcsp.api.constraints.global_constraints import (
        all_different,
        all_different_except,
        inverse,
        lex_less,
        lex_less_equal,
        regular,
        table,
        value_precede,
    )
    from fzn_hcsp.api.constraints.routing import circuit, circuit_arcs, multiple_circuit, subcircuit
    from fzn_hcsp.api.constraints.scheduling import (
        IntervalVar,
        alternative,
        cumulative,
        cumulative_intervals,
        disjunctive,
        no_overlap,
        no_overlap_2d,
    )
    from fzn_hcsp.api.expressions import BoolExpression, Constraint, Expression
    from fzn_hcsp.api.floats import FloatExpression
    from fzn_hcsp.api.functions import all_of, any_of, element, if_then_else, maximum, minimum
    from fzn_hcsp.api.model import Model
    from fzn_hcsp.api.results import Explanation, Repair, Result, Status, Step
    from fzn_hcsp.api.solver import Solver
else:
    # Arrays come last, since they bring NumPy.
    _HOMES = """expressions floats functions constraints.global_constraints constraints.counting
        constraints.routing constraints.scheduling model results solver arrays"""

    def __getattr__(name: str) -> object:
        if name in __all__:
            from importlib import import_module

            for home in _HOMES.split():
                module = import_module(f"{__name__}.api.{home}")
                if hasattr(module, name):
                    return globals().setdefault(name, getattr(module, name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
