"""For each of CPMpy's names, a function of the translated arguments. The rest are decomposed."""

import operator
from collections.abc import Callable, Hashable, Iterable
from functools import partial, reduce
from itertools import pairwise, repeat
from typing import Any

from cpmpy.expressions.utils import STAR

import fzn_hcsp as hcsp
from fzn_hcsp.api.constraints.scheduling import new_interval
from fzn_hcsp.api.expressions import (
    BoolExpression,
    Expression,
    condition,
    derive,
    expression,
    expressions,
)
from fzn_hcsp.model.flatten import nodes as f

Items = list[Any]


def _lifted(function: Callable[..., Any]) -> Callable[..., Any]:
    """The arguments may all be constants."""
    return lambda *arguments: function(*map(expression, arguments))


def _strict(p: BoolExpression, *arguments: Any) -> BoolExpression:
    """False where an argument is undefined, even one that `p` does not look at."""
    return derive(BoolExpression, p._node, "{}", p, expressions(arguments))


def _truncating(op: str, x: Expression, y: Expression) -> Expression:
    """CPMpy's quotient is rounded towards 0, as the solver's own is."""
    is_zero = f.equal(y._node, f.ZERO)
    node = f.Node(op, (x._node, f.total(y._node, is_zero)))
    return derive(Expression, node, f"({{}} {op} {{}})", x, y, defined=f.negation(is_zero))


def _element(items: Items, *indices: Expression) -> Expression:
    """An integer even if the items are conditions, so that out of range it is undefined."""

    def integers(item: Any) -> Any:
        return list(map(integers, item)) if isinstance(item, list) else expression(item) * 1

    return expression(hcsp.element(integers(items), indices if len(indices) > 1 else indices[0]))


def _short_table(items: Items, rows: list[Items]) -> BoolExpression:
    xs = expressions(items)
    matches = (
        hcsp.all_of(x == cell for x, cell in zip(xs, row, strict=True) if cell != STAR)
        for row in rows
    )
    return _strict(hcsp.any_of(matches), xs)


def _automaton(
    items: Items, arcs: Iterable[Items], start: Hashable, accepting: Iterable[Hashable]
) -> BoolExpression:
    """States may be strings. Of two moves for one letter, the later counts."""
    numbers = {start: 0}

    def number(state: Hashable) -> int:
        return numbers.setdefault(state, len(numbers))

    moves = {(number(state), letter): number(target) for state, letter, target in arcs}
    transitions = [(*key, target) for key, target in moves.items()]
    return hcsp.regular(items, transitions, 0, map(number, accepting))


def _diagram(mdd: Any, items: Items) -> BoolExpression:
    arcs = [[node, *move] for node, moves in mdd.mapping.items() for move in moves.items()]
    return _automaton(items, arcs, mdd.root_node, [target for *_, target in arcs])


def _cardinalities(gcc: Any, items: Items, values: Items, counts: Items) -> BoolExpression:
    return hcsp.global_cardinality(items, values, counts, closed=gcc.closed)


def _chain(order: Callable[[Any, Any], Any], *items: Any) -> BoolExpression:
    return _strict(hcsp.all_of(order(*pair) for pair in pairwise(items)), items)


def _precedence(items: Items, values: Items) -> BoolExpression:
    return _strict(_chain(lambda s, t: hcsp.value_precede(s, t, items), *values), items)


def _adding_up(starts: Items, sizes: Items, ends: list[Items], present: Items) -> BoolExpression:
    """Of the present tasks. `ends` has one list, or none."""
    parts = []
    for start, size, p, *end in zip(starts, expressions(sizes), present, *ends, strict=True):
        parts.append(
            condition(p).implies(hcsp.all_of([size >= 0, *(start + size == e for e in end)]))
        )
    return _strict(hcsp.all_of(parts), starts, sizes, ends)


def _cumulative(starts: Items, sizes: Items, *rest: Any) -> BoolExpression:
    *ends, demands, capacity, present = rest
    tasks = map(new_interval, starts, sizes, repeat(None), present)
    fits = hcsp.cumulative_intervals(tasks, demands, capacity)
    return fits & _adding_up(starts, sizes, ends, present)


def _no_overlap(starts: Items, sizes: Items, *rest: Any) -> BoolExpression:
    """A task of no duration may lie inside another."""
    *ends, present = rest
    tasks = [
        new_interval(start, size, None, (size > 0) & p)
        for start, size, p in zip(starts, expressions(sizes), present, strict=True)
    ]
    return hcsp.no_overlap(tasks) & _adding_up(starts, sizes, ends, present)


def _all_present(rule: Callable[..., BoolExpression], *arguments: Any) -> BoolExpression:
    return rule(*arguments, [True] * len(arguments[0]))


COMPARISONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<=": operator.le,
    "<": operator.lt,
    ">=": operator.ge,
    ">": operator.gt,
}
RULES: dict[str, Callable[..., Any]] = {
    **{name: _lifted(compare) for name, compare in COMPARISONS.items()},
    "and": lambda *ps: hcsp.all_of(ps),
    "or": lambda *ps: hcsp.any_of(ps),
    "not": _lifted(operator.invert),
    "->": _lifted(BoolExpression.implies),
    "xor": _lifted(lambda *ps: reduce(operator.xor, ps, expression(False))),
    "ite": _lifted(lambda p, then, otherwise: p.implies(then) & (p | otherwise)),
    "sum": _lifted(lambda *xs: sum(xs)),
    "wsum": lambda weights, xs: sum(map(operator.mul, expressions(weights), xs)),
    "sub": _lifted(operator.sub),
    "-": _lifted(operator.neg),
    "mul": _lifted(operator.mul),
    "div": _lifted(partial(_truncating, "div")),
    "mod": _lifted(partial(_truncating, "mod")),
    "pow": lambda base, exponent: expression(base) ** exponent,
    "abs": _lifted(abs),
    "min": lambda *xs: hcsp.minimum(xs),
    "max": lambda *xs: hcsp.maximum(xs),
    "element": _element,
    "nd_element": _element,
    "count": hcsp.count,
    "among": hcsp.count,
    "nvalue": lambda *xs: hcsp.nvalue(xs),
    "nvalue_except": lambda xs, value: hcsp.nvalue([*xs, value]) - 1,
    "indomain": lambda x, values: expression(x).is_in(values),
    "alldifferent": lambda *xs: hcsp.all_different(xs),
    "alldifferent_except_0": hcsp.all_different_except,
    "alldifferent_except_n": hcsp.all_different_except,
    "circuit": lambda *xs: hcsp.circuit(xs),
    "inverse": hcsp.inverse,
    "table": hcsp.table,
    "negative_table": lambda xs, rows: _strict(~hcsp.table(xs, rows), xs),
    "short_table": _short_table,
    "regular": _automaton,
    "precedence": _precedence,
    "lex_less": hcsp.lex_less,
    "lex_lesseq": hcsp.lex_less_equal,
    "lex_chain_less": partial(_chain, hcsp.lex_less),
    "lex_chain_lesseq": partial(_chain, hcsp.lex_less_equal),
    "cumulative": partial(_all_present, _cumulative),
    "cumulative_optional": _cumulative,
    "no_overlap": partial(_all_present, _no_overlap),
    "no_overlap_optional": _no_overlap,
}
# These keep part of their meaning outside their arguments, so each takes the constraint first.
RULES_WITH_ATTRIBUTES: dict[str, Callable[..., Expression]] = {
    "mdd": _diagram,
    "gcc": _cardinalities,
}
