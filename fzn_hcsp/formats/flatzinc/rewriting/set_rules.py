"""FlatZinc's set builtins, over the Booleans of the sets' elements."""

from fzn_hcsp.formats.flatzinc.rewriting.operands import FALSE, TRUE, constant, is_variable
from fzn_hcsp.formats.flatzinc.rewriting.rewriter import Rewriter, RewriteRule, negation
from fzn_hcsp.formats.flatzinc.rewriting.set_terms import SetTerm, elements_of


def _member(out: Rewriter, x: int, s: SetTerm, control: int) -> None:
    lo, hi = out.bounds(x)
    if s.booleans is None:
        out.post_reified("set_in", control, x, s.as_argument())
    elif not is_variable(x):
        out.post("bool_eq", s.has(lo), control)
    elif lo <= hi and s.spans(lo, hi):
        booleans = [s.has(v) for v in range(lo, hi + 1)]
        out.post("array_var_bool_element", out.position(x, lo, len(booleans)), booleans, control)
    else:
        values = range(lo, hi + 1) if hi - lo < s.size else s.booleans
        _member_among(out, x, [v for v in values if lo <= v <= hi and v in s.booleans], s, control)


def _member_among(out: Rewriter, x: int, values: list[int], s: SetTerm, control: int) -> None:
    """Looks `x` up by its rank among the values. One more rank stands for all the others."""
    rank, is_among = out.new_variable(1, len(values) + 1), out.new_boolean()
    out.post("set_in_reif", x, s.as_argument(), is_among)
    out.post("int_le_reif", rank, constant(len(values)), is_among)
    for number, v in enumerate(values, 1):
        out.post("int_eq_reif", rank, constant(number), out.equals(x, constant(v)))
    out.post("array_var_bool_element", rank, [*map(s.has, values), FALSE], control)


def _subset(out: Rewriter, a: SetTerm, b: SetTerm, control: int) -> None:
    pairs = [(a.has(v), b.has(v)) for v in a.elements()]
    out.define_all(control, "bool_le", [(p, q) for p, q in pairs if q != TRUE])


def _equal(out: Rewriter, a: SetTerm, b: SetTerm, literal: int) -> None:
    out.define_all(literal, "bool_eq", [(a.has(v), b.has(v)) for v in elements_of(a, b)])


def _precedes(out: Rewriter, a: SetTerm, b: SetTerm, control: int, if_equal: int) -> None:
    """Sets compare as their sorted lists do: {} < {1} < {1,2,3} < {1,3} < {2}."""
    if control == TRUE:
        elements = elements_of(a, b)
        builtin = "hcsp_lex_lesseq" if if_equal == TRUE else "hcsp_lex_less"
        out.post(builtin, _digits(out, a, elements), _digits(out, b, elements))
    else:
        _precedes_reified(out, a, b, control, if_equal)


def _digits(out: Rewriter, s: SetTerm, elements: list[int]) -> list[int]:
    """For each element: 0 if the set has ended before it, 1 if it is in, and 2 if it is skipped."""
    digits, goes_on = [], FALSE
    for has in map(s.has, reversed(elements)):
        goes_on = out.any_of(has, goes_on)
        if (has, goes_on) not in out.digits:
            digit = out.digits[has, goes_on] = out.new_variable(0, 2)
            out.post("int_eq_reif", digit, constant(1), has)
            out.post("int_le_reif", constant(1), digit, goes_on)
        digits.append(out.digits[has, goes_on])
    return digits[::-1]


def _precedes_reified(out: Rewriter, a: SetTerm, b: SetTerm, control: int, if_equal: int) -> None:
    """Going down from the largest element, `later` compares what lies above the current one."""
    later, a_goes_on, b_goes_on = if_equal, FALSE, FALSE
    for element in reversed(elements_of(a, b)):
        p, q, here = a.has(element), b.has(element), out.new_boolean()
        out.equate_if((p, q), here, later)
        out.equate_if((negation(p), negation(q)), here, later)
        out.equate_if((p, negation(q)), here, b_goes_on)
        out.equate_if((negation(p), q), here, negation(a_goes_on))
        later, a_goes_on, b_goes_on = here, out.any_of(p, a_goes_on), out.any_of(q, b_goes_on)
    out.post("bool_eq", later, control)


def _cardinality(out: Rewriter, s: SetTerm, total: int) -> None:
    if s.booleans is None:
        out.post("int_lin_eq", [constant(1)], [total], constant(s.size))
    else:
        out.count(list(s.booleans.values()), total)


def _union(out: Rewriter, a: SetTerm, b: SetTerm, result: SetTerm) -> None:
    for v in elements_of(a, b, result):
        out.post("bool_or", a.has(v), b.has(v), result.has(v))


def _intersection(out: Rewriter, a: SetTerm, b: SetTerm, result: SetTerm) -> None:
    for v in elements_of(a if a.size < b.size else b, result):
        out.post("bool_and", a.has(v), b.has(v), result.has(v))


def _difference(out: Rewriter, a: SetTerm, b: SetTerm, result: SetTerm) -> None:
    for v in elements_of(a, result):
        out.post("bool_lt_reif", b.has(v), a.has(v), result.has(v))


def _symmetric_difference(out: Rewriter, a: SetTerm, b: SetTerm, result: SetTerm) -> None:
    for v in elements_of(a, b, result):
        out.post("bool_xor", a.has(v), b.has(v), result.has(v))


def element(out: Rewriter, index: int, sets: list[SetTerm], result: SetTerm) -> None:
    lo, hi = out.bounds(index)
    if lo < 1 or hi > len(sets):
        out.post("set_in", index, [constant(1), constant(len(sets))] if sets else [])
    for v in elements_of(*sets, result) if sets else ():
        out.post("array_var_bool_element", index, [s.has(v) for s in sets], result.has(v))


_TWO, _THREE = "var set, var set", "var set, var set, var set"

REIFIABLE = {  # each takes a control after the arguments of its signature
    "set_in": RewriteRule("var int, var set", _member),
    "set_subset": RewriteRule(_TWO, _subset),
    "set_superset": RewriteRule(_TWO, lambda out, a, b, control: _subset(out, b, a, control)),
    "set_eq": RewriteRule(_TWO, _equal),
    "set_ne": RewriteRule(_TWO, lambda out, a, b, control: _equal(out, a, b, negation(control))),
    "set_le": RewriteRule(_TWO, lambda out, a, b, control: _precedes(out, a, b, control, TRUE)),
    "set_lt": RewriteRule(_TWO, lambda out, a, b, control: _precedes(out, a, b, control, FALSE)),
    "set_ge": RewriteRule(_TWO, lambda out, a, b, control: _precedes(out, b, a, control, TRUE)),
    "set_gt": RewriteRule(_TWO, lambda out, a, b, control: _precedes(out, b, a, control, FALSE)),
}
PLAIN = {
    "set_card": RewriteRule("var set, var int", _cardinality),
    "set_union": RewriteRule(_THREE, _union),
    "set_intersect": RewriteRule(_THREE, _intersection),
    "set_diff": RewriteRule(_THREE, _difference),
    "set_symdiff": RewriteRule(_THREE, _symmetric_difference),
    "array_set_element": RewriteRule("var int, set[], var set", element),
    "array_var_set_element": RewriteRule("var int, var set[], var set", element),
}
