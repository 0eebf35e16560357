"""The `_nonshifted` elements, whose indices are the model's own.

FlatZinc does not say what the model's index sets were, but MiniZinc keeps each index within its
set. So they are told from the array's `output_array`, or from the bounds of the indices.
"""

from math import prod
from typing import Any

from fzn_hcsp.formats.flatzinc.rewriting import set_rules
from fzn_hcsp.formats.flatzinc.rewriting.operands import constant
from fzn_hcsp.formats.flatzinc.rewriting.rewriter import Restatement, Rewriter, RewriteRule
from fzn_hcsp.formats.flatzinc.terms import IndexSets, ShapedArray


def nonshifted(element: Restatement) -> Restatement:
    def restate(out: Rewriter, *arguments: Any) -> None:
        *indices, items, result = arguments
        if not items:
            return out.clause()
        shape = _shape(out, [out.bounds(index) for index in indices], items)
        return element(out, _flat_index(out, indices, shape), items, result)

    return restate


def _shape(out: Rewriter, bounds: IndexSets, items: list[object]) -> IndexSets:
    shown = items.shape if isinstance(items, ShapedArray) else []
    lo, hi = bounds[0]
    if len(shown) == len(bounds) == 2:
        return shown
    if len(shown) == len(bounds) and shown[0][0] <= lo and hi <= shown[0][1]:
        return shown
    if prod(max(last - first + 1, 0) for first, last in bounds) == len(items):
        return bounds
    if len(bounds) == 1 and (hi - lo >= len(items) or (lo >= 1 and hi <= len(items))):
        return [(1, len(items))]
    raise out.error(
        "the file does not tell the index sets of this array: "
        "compile the model again, with `minizinc -c --solver hcsp-py model.mzn`"
    )


def _flat_index(out: Rewriter, indices: list[int], shape: IndexSets) -> int:
    lengths = [last - first + 1 for first, last in shape]
    positions = list(map(out.position, indices, (first for first, _ in shape), lengths))
    if len(positions) == 1:
        return positions[0]
    flat, width = out.new_variable(1, prod(lengths)), constant(lengths[1])
    out.post("int_lin_eq", [width, constant(1), constant(-1)], [*positions, flat], width)
    return flat


ELEMENTS: dict[str, Restatement] = {
    "bool": lambda out, *arguments: out.post("array_var_bool_element", *arguments),
    "int": lambda out, *arguments: out.post("array_var_int_element", *arguments),
    "set": set_rules.element,
}
PLAIN = {
    f"array_var_{kind}_element{form}_nonshifted": RewriteRule(
        f"{indices}, var {kind}[], var {kind}", nonshifted(element)
    )
    for kind, element in ELEMENTS.items()
    for form, indices in (("", "var int"), ("2d", "var int, var int"))
}
