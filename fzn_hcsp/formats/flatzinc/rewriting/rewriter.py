"""What the rules use to restate a constraint as builtins.

A *literal* is a Boolean operand, or the complement `~p` of a variable's. A *control* is an operand.
"""

from collections.abc import Callable
from functools import partial
from typing import Protocol

from fzn_hcsp.allocation.guard import guarded
from fzn_hcsp.formats.flatzinc.rewriting.operands import FALSE, TRUE, constant, is_variable
from fzn_hcsp.model.errors import InputError

Restatement = Callable[..., None]  # takes a Rewriter, and then the constraint's arguments


class RewriteRule:
    """`signature` is written as in `signatures.py`."""

    def __init__(self, signature: str, apply: Restatement) -> None:
        self.signature = signature
        self.parameters = signature.split(", ")
        self.apply = apply


def negation(literal: int) -> int:
    return TRUE - literal if literal in (FALSE, TRUE) else ~literal


class RewriteTarget(Protocol):
    """What a rewriter needs of the reader."""

    def post(self, name: str, *arguments: int | list[int]) -> None: ...
    def new_variable(self, lo: int, hi: int) -> int: ...
    def bounds(self, operand: int) -> tuple[int, int]: ...
    def error(self, cause: str) -> InputError: ...
    def warn_once(self, message: str) -> None: ...


class Rewriter:
    def __init__(self, target: RewriteTarget) -> None:
        self.post = partial(guarded, target.post)
        self.new_variable = partial(guarded, target.new_variable)
        self.bounds = target.bounds
        self.error = target.error
        self.warn_once = target.warn_once
        self.equalities: dict[tuple[int, int], int] = {}
        self.disjunctions: dict[tuple[int, ...], int] = {}
        self.digits: dict[tuple[int, int], int] = {}  # by which sets are ordered

    def new_boolean(self) -> int:
        return self.new_variable(0, 1)

    def post_reified(self, name: str, control: int, *arguments: int | list[int]) -> None:
        if control == TRUE:
            self.post(name, *arguments)
        else:
            self.post(f"{name}_reif", *arguments, control)

    def clause(self, *literals: int) -> None:
        if TRUE not in literals:
            self.post(
                "bool_clause", [p for p in literals if p > 0], [~p for p in literals if p < 0]
            )

    def define_any(self, result: int, *literals: int) -> None:
        """The literal `result` is true just if one of the others is."""
        self.clause(negation(result), *literals)
        for literal in literals:
            self.clause(result, negation(literal))

    def any_of(self, *literals: int) -> int:
        undecided = tuple(literal for literal in literals if literal != FALSE)
        if TRUE in undecided:
            return TRUE
        if len(undecided) <= 1:
            return undecided[0] if undecided else FALSE
        if undecided not in self.disjunctions:
            self.disjunctions[undecided] = self.new_boolean()
            self.define_any(self.disjunctions[undecided], *undecided)
        return self.disjunctions[undecided]

    def define_all(self, result: int, comparison: str, pairs: list[tuple[int, int]]) -> None:
        """The literal `result` is true just if the builtin holds of each pair of Booleans."""
        if result == TRUE:
            for pair in pairs:
                self.post(comparison, *pair)
            return
        holds = [self.new_boolean() for _ in pairs]
        for pair, boolean in zip(pairs, holds, strict=True):
            self.post(f"{comparison}_reif", *pair, boolean)
        self.define_any(negation(result), *map(negation, holds))

    def equate_if(self, conditions: tuple[int, ...], p: int, q: int) -> None:
        unless = [negation(condition) for condition in conditions]
        self.clause(*unless, negation(p), q)
        self.clause(*unless, p, negation(q))

    def equals(self, x: int, y: int) -> int:
        """A Boolean operand that says whether two integer operands are equal."""
        if x == y or not (is_variable(x) or is_variable(y)):
            return TRUE if x == y else FALSE
        if (x, y) not in self.equalities:
            self.equalities[x, y] = self.new_boolean()
            self.post("int_eq_reif", x, y, self.equalities[x, y])
        return self.equalities[x, y]

    def position(self, index: int, first: int, length: int) -> int:
        """Where `index` lies among `length` consecutive values, counting `first` as 1."""
        position = self.new_variable(1, length)
        self.post("int_lin_eq", [constant(1), constant(-1)], [index, position], constant(first - 1))
        return position

    def count(self, booleans: list[int], total: int) -> None:
        self.post("bool_lin_eq", [constant(1)] * len(booleans), booleans, total)
