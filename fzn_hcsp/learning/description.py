"""A learned constraint, as a line for a person to read.

A disjunct is (kind, pairs, numbers), where each pair begins with a signed engine variable:

    ("range", [(x, 0)], (lo, hi))
    ("linear", [(x, coefficient), ...], (limit,))
    ("parity", [(x, 1), ...], (remainder,))
    ("interval", [(low, offset), (high, offset)], (a, b))

or else it is ("not", disjunct).
"""

from collections.abc import Callable
from itertools import product
from typing import Any

from fzn_hcsp.model.plan import Output

Pairs = list[tuple[int, int]]
# Variable number -> (name, s, k): it is s * name + k.
VariableNames = dict[int, tuple[str, int, int]]
OPEN_END = 1 << 61


class Wording:
    """A variable that is not in the output is called `_` and its number."""

    def __init__(
        self, outputs: list[Output], views: dict[int, list[int]], log: Callable[[str], None]
    ) -> None:
        self.log = log
        self.names: VariableNames = {}
        for output in outputs:
            indices = product(*(range(lo, hi + 1) for lo, hi in output.shape or ()))
            for operand, index in zip(output.operands, indices, strict=False):
                if operand in views:
                    var, offset = views[operand]
                    name = output.name + (str(list(index)).replace(" ", "") if index else "")
                    sign = -1 if var & 1 else 1
                    self.names.setdefault(var >> 1, (name, sign, -sign * offset))

    def write(self, disjuncts: list[Any]) -> None:
        self.log(" \\/ ".join(_word(disjunct, self.names) for disjunct in disjuncts))


def _word(disjunct: Any, names: VariableNames) -> str:
    if disjunct[0] == "not":
        return f"not ({_word(disjunct[1], names)})"
    kind, pairs, numbers = disjunct
    if kind == "range":
        return _word_range(pairs[0][0], numbers[0], numbers[1], names)
    if kind == "interval":
        ends = ", ".join(_word_end(var, offset, names) for var, offset in pairs)
        return f"[{ends}] not within [{numbers[0]}, {numbers[1]}]"
    text, constant = _word_sum(pairs, names)
    if kind == "linear":
        return f"{text} <= {numbers[0] - constant}"
    return f"({text}) mod 2 = {(numbers[0] - constant) % 2}"


def _named(var: int, names: VariableNames) -> tuple[str, int, int]:
    name, sign, offset = names.get(var >> 1, (f"_{var >> 1}", 1, 0))
    return (name, -sign, -offset) if var & 1 else (name, sign, offset)


def _word_range(var: int, lo: int, hi: int, names: VariableNames) -> str:
    name, sign, offset = _named(var, names)
    lo, hi = sorted((sign * (lo - offset), sign * (hi - offset)))
    if hi > OPEN_END:
        return f"{name} >= {lo}"
    if lo < -OPEN_END:
        return f"{name} <= {hi}"
    return f"{name} = {lo}" if lo == hi else f"{name} in {lo}..{hi}"


def _word_end(var: int, offset: int, names: VariableNames) -> str:
    text, constant = _word_sum([(var, 1)], names)
    constant += offset
    return f"{text} {'-' if constant < 0 else '+'} {abs(constant)}" if constant else text


def _word_sum(pairs: Pairs, names: VariableNames) -> tuple[str, int]:
    """The variable part of a sum, and its constant part."""
    text, constant = "", 0
    for var, coefficient in pairs:
        name, sign, offset = _named(var, names)
        constant += coefficient * offset
        text += " - " if sign < 0 else " + "
        text += name if coefficient == 1 else f"{coefficient}*{name}"
    return ("-" if text[1] == "-" else "") + text[3:], constant
