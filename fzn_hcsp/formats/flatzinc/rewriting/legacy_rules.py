"""The builtins that FlatZinc has dropped, and the globals under their standard names.

A file no longer knows the model's index sets, so nodes and positions count from 1.
"""

from itertools import pairwise

from fzn_hcsp.formats.flatzinc.rewriting.operands import constant, is_variable, payload
from fzn_hcsp.formats.flatzinc.rewriting.rewriter import Restatement, Rewriter, RewriteRule
from fzn_hcsp.formats.flatzinc.rewriting.set_terms import SetTerm

ZERO, ONE = constant(0), constant(1)


def _renamed(builtin: str, *more: int | list[int]) -> Restatement:
    return lambda out, *arguments: out.post(builtin, *arguments, *more)


def _swapped(builtin: str) -> Restatement:
    return lambda out, x, y, control: out.post_reified(builtin, control, y, x)


def _chain(builtin: str, step: int = 1) -> Restatement:
    def restate(out: Rewriter, xs: list[int]) -> None:
        for x, y in pairwise(xs[::step]):
            out.post(builtin, x, y)

    return restate


def _inequality(sign: int, gap: int) -> Restatement:
    """sign * (sum - bound) + gap <= 0"""

    def restate(out: Rewriter, weights: list[int], xs: list[int], bound: int, control: int) -> None:
        if len(weights) != len(xs):
            raise out.error(f"the arrays differ in length: {len(weights)} and {len(xs)}")
        if is_variable(bound):
            weights, xs, bound = [*weights, constant(-1)], [*xs, bound], ZERO
        weights = [constant(sign * payload(weight)) for weight in weights]
        out.post_reified("int_lin_le", control, weights, xs, constant(sign * payload(bound) - gap))

    return restate


def _regular(
    out: Rewriter, xs: list[int], q: int, s: int, moves: list[int], start: int, finals: SetTerm
) -> None:
    if len(moves) != payload(q) * payload(s):
        raise out.error("regular needs a transition for each state and symbol")
    states = [start, *(out.new_variable(1, payload(q)) for _ in xs)]
    out.post("hcsp_regular", xs, states, s, moves)
    out.post("set_in", states[-1], finals.as_argument())


def _disjunctive(out: Rewriter, starts: list[int], durations: list[int]) -> None:
    """Unlike the strict form, it lets a task of no duration lie anywhere."""
    out.post("hcsp_cumulative", starts, durations, [ONE] * len(starts), ONE)


def _precedence_chain(out: Rewriter, values: list[int], xs: list[int]) -> None:
    for earlier, later in pairwise(values):
        out.post("hcsp_value_precede", earlier, later, xs)


def _member(out: Rewriter, xs: list[int], y: int) -> None:
    out.clause(*(out.equals(x, y) for x in xs))


def _count(out: Rewriter, xs: list[int], y: int, total: int) -> None:
    out.count([out.equals(x, y) for x in xs], total)


def _count_within(out: Rewriter, xs: list[int], y: int, least: int, most: int) -> None:
    _count(out, xs, y, out.new_variable(payload(least), payload(most)))


def _at_least(out: Rewriter, least: int, xs: list[int], y: int) -> None:
    _count_within(out, xs, y, least, constant(len(xs)))


def _among(out: Rewriter, total: int, xs: list[int], values: SetTerm) -> None:
    booleans = [out.new_boolean() for _ in xs]
    for x, boolean in zip(xs, booleans, strict=True):
        out.post("set_in_reif", x, values.as_argument(), boolean)
    out.count(booleans, total)


def _cardinalities(count: Restatement, is_closed: bool) -> Restatement:
    def restate(out: Rewriter, xs: list[int], cover: list[int], *totals: list[int]) -> None:
        if any(len(column) != len(cover) for column in totals):
            raise out.error("global_cardinality needs as many counts as values")
        for row in zip(cover, *totals, strict=True):
            count(out, xs, *row)
        for x in xs if is_closed else ():
            _member(out, cover, x)

    return restate


def _range_size(out: Rewriter, x: int, size: int) -> None:
    """Chuffed's follows the width of `x` during the search, and so is 1 in every solution."""
    out.warn_once("range_size is always 1 here, so it does not guide the search")
    out.post("int_eq", size, ONE)


_INTS, _BOOLS = "var int, var int", "var bool, var bool"
_XS, _TWO_ARRAYS = "var int[]", "var int[], var int[]"
_COUNTS, _BOUNDS = "var int[], int[], var int[]", "var int[], int[], int[], int[]"

REIFIABLE = {  # each takes a control after the arguments of its signature
    "int_ge": RewriteRule(_INTS, _swapped("int_le")),
    "int_gt": RewriteRule(_INTS, _swapped("int_lt")),
    "bool_ge": RewriteRule(_BOOLS, _swapped("bool_le")),
    "bool_gt": RewriteRule(_BOOLS, _swapped("bool_lt")),
    "int_lin_lt": RewriteRule("int[], var int[], int", _inequality(1, 1)),
    "int_lin_ge": RewriteRule("int[], var int[], int", _inequality(-1, 0)),
    "int_lin_gt": RewriteRule("int[], var int[], int", _inequality(-1, 1)),
    "bool_lin_le": RewriteRule("int[], var bool[], var int", _inequality(1, 0)),
    "bool_lin_lt": RewriteRule("int[], var bool[], var int", _inequality(1, 1)),
    "bool_lin_ge": RewriteRule("int[], var bool[], var int", _inequality(-1, 0)),
    "bool_lin_gt": RewriteRule("int[], var bool[], var int", _inequality(-1, 1)),
}
PLAIN = {
    "int_negate": RewriteRule(_INTS, _renamed("int_plus", ZERO)),
    "int_minus": RewriteRule(
        f"{_INTS}, var int", lambda out, x, y, z: out.post("int_plus", z, y, x)
    ),
    "range_size_fzn": RewriteRule(_INTS, _range_size),
    "bool_right_imp": RewriteRule(f"{_BOOLS}, var bool", _renamed("bool_le_reif")),
    "bool_left_imp": RewriteRule(f"{_BOOLS}, var bool", _swapped("bool_le")),
    "all_different": RewriteRule(_XS, _renamed("fzn_all_different_int")),
    "all_different_int": RewriteRule(_XS, _renamed("fzn_all_different_int")),
    "alldifferent_except_0": RewriteRule(_XS, _renamed("fzn_alldifferent_except", [ZERO, ZERO])),
    "all_equal_int": RewriteRule(_XS, _chain("int_eq")),
    "increasing_int": RewriteRule(_XS, _chain("int_le")),
    "increasing_bool": RewriteRule("var bool[]", _chain("bool_le")),
    "decreasing_int": RewriteRule(_XS, _chain("int_le", -1)),
    "decreasing_bool": RewriteRule("var bool[]", _chain("bool_le", -1)),
    "minimum_int": RewriteRule("var int, var int[]", _renamed("array_int_minimum")),
    "maximum_int": RewriteRule("var int, var int[]", _renamed("array_int_maximum")),
    "table_int": RewriteRule("var int[], int[]", _renamed("hcsp_table")),
    "table_bool": RewriteRule("var bool[], bool[]", _renamed("hcsp_table")),
    "regular": RewriteRule("var int[], int, int, int[], int, set", _regular),
    "cumulative": RewriteRule(f"{_TWO_ARRAYS}, var int[], var int", _renamed("hcsp_cumulative")),
    "disjunctive": RewriteRule(_TWO_ARRAYS, _disjunctive),
    "disjunctive_strict": RewriteRule(_TWO_ARRAYS, _renamed("hcsp_disjunctive")),
    "circuit": RewriteRule(_XS, _renamed("hcsp_circuit", ONE)),
    "subcircuit": RewriteRule(_XS, _renamed("hcsp_subcircuit", ONE)),
    "inverse": RewriteRule(_TWO_ARRAYS, _renamed("hcsp_inverse", ONE, ONE)),
    "lex_less_int": RewriteRule(_TWO_ARRAYS, _renamed("hcsp_lex_less")),
    "lex_less_bool": RewriteRule("var bool[], var bool[]", _renamed("hcsp_lex_less")),
    "lex_lesseq_int": RewriteRule(_TWO_ARRAYS, _renamed("hcsp_lex_lesseq")),
    "lex_lesseq_bool": RewriteRule("var bool[], var bool[]", _renamed("hcsp_lex_lesseq")),
    "value_precede_int": RewriteRule("int, int, var int[]", _renamed("hcsp_value_precede")),
    "value_precede_chain_int": RewriteRule("int[], var int[]", _precedence_chain),
    "member_int": RewriteRule("var int[], var int", _member),
    "member_bool": RewriteRule("var bool[], var bool", _member),
    "count": RewriteRule("var int[], var int, var int", _count),
    "count_eq": RewriteRule("var int[], var int, var int", _count),
    "exactly_int": RewriteRule("int, var int[], int", lambda out, n, xs, y: _count(out, xs, y, n)),
    "at_least_int": RewriteRule("int, var int[], int", _at_least),
    "at_most_int": RewriteRule(
        "int, var int[], int", lambda out, n, xs, y: _count_within(out, xs, y, ZERO, n)
    ),
    "among": RewriteRule("var int, var int[], set", _among),
    "global_cardinality": RewriteRule(_COUNTS, _cardinalities(_count, is_closed=False)),
    "global_cardinality_closed": RewriteRule(_COUNTS, _cardinalities(_count, is_closed=True)),
    "global_cardinality_low_up": RewriteRule(
        _BOUNDS, _cardinalities(_count_within, is_closed=False)
    ),
    "global_cardinality_low_up_closed": RewriteRule(
        _BOUNDS, _cardinalities(_count_within, is_closed=True)
    ),
}
