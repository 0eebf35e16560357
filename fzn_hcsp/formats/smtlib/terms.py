"""Checks the sorts of SMT-LIB terms, and makes formulas of them."""

from collections.abc import Callable, Generator
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

from lark import Token

from fzn_hcsp.formats import limits
from fzn_hcsp.formats.smtlib.sorts import BOOL, INT, Sorts
from fzn_hcsp.formats.smtlib.syntax import (
    SYMBOLS,
    Syntax,
    SyntaxList,
    brief,
    error_at,
    items_in,
    numeral_in,
    symbol_in,
)
from fzn_hcsp.model.flatten import nodes as f
from fzn_hcsp.model.flatten.flattener import Evaluator
from fzn_hcsp.model.flatten.fold import each, fold
from fzn_hcsp.model.flatten.nodes import Node

SAME = "the same sort"
MANY = 1 << 62
VARIABLE_BITS = 60


class SortedTerm(NamedTuple):
    node: Node
    sort: str
    bits: int = VARIABLE_BITS  # of its greatest magnitude, less the few that sums carry


class Constant(NamedTuple):
    """One that was declared, and so belongs in a model."""

    spelling: Syntax
    term: SortedTerm


class Macro(NamedTuple):
    parameters: dict[str, str]  # their sorts
    body: Syntax
    closure: "Closure"
    uses: dict[tuple[SortedTerm, ...], SortedTerm]


Meaning = SortedTerm | Constant | Macro
Closure = dict[str, Meaning | None]  # what the symbols of a body meant at its definition


class Operator(NamedTuple):
    takes: str
    least: int
    most: int
    gives: str
    build: Callable[..., Node]


class Scope(NamedTuple):
    bound: dict[str, list[SortedTerm]]  # the local meanings of each symbol, the innermost last
    closure: Closure | None = None  # within a body with parameters


TermFold = Generator[tuple[Syntax, Scope], SortedTerm, SortedTerm]


def _chain(compare: Callable[[Node, Node], Node]) -> Callable[..., Node]:
    return lambda *xs: f.all_of(*(compare(x, y) for x, y in pairwise(xs)))


def _minus(x: Node, *others: Node) -> Node:
    return f.difference(x, f.total(*others)) if others else f.scaled(-1, x)


def _div(x: Node, divisor: Node) -> Node:
    """SMT-LIB's remainder is never negative."""
    quotient, _ = f.floor_division(x, f.number(abs(divisor.data)))
    return f.scaled(1 if divisor.data > 0 else -1, quotient)


def _mod(x: Node, divisor: Node) -> Node:
    return f.floor_division(x, f.number(abs(divisor.data)))[1]


def _rem(x: Node, divisor: Node) -> Node:
    """Z3's: `mod` with the sign of the divisor."""
    return f.scaled(1 if divisor.data > 0 else -1, _mod(x, divisor))


OPERATORS = {
    "not": Operator(BOOL, 1, 1, BOOL, f.negation),
    "and": Operator(BOOL, 0, MANY, BOOL, f.all_of),
    "or": Operator(BOOL, 0, MANY, BOOL, f.any_of),
    "xor": Operator(BOOL, 1, MANY, BOOL, lambda *ps: reduce(f.unequal, ps)),
    "=>": Operator(BOOL, 2, MANY, BOOL, lambda *ps: f.implication(f.all_of(*ps[:-1]), ps[-1])),
    "=": Operator(SAME, 2, MANY, BOOL, _chain(f.equal)),
    "distinct": Operator(SAME, 1, MANY, BOOL, f.all_different),
    "alldiff": Operator(INT, 1, MANY, BOOL, f.all_different),
    "<=": Operator(INT, 2, MANY, BOOL, _chain(f.at_most)),
    "<": Operator(INT, 2, MANY, BOOL, _chain(f.less)),
    ">=": Operator(INT, 2, MANY, BOOL, _chain(lambda x, y: f.at_most(y, x))),
    ">": Operator(INT, 2, MANY, BOOL, _chain(lambda x, y: f.less(y, x))),
    "+": Operator(INT, 1, MANY, INT, f.total),
    "-": Operator(INT, 1, MANY, INT, _minus),
    "*": Operator(INT, 1, MANY, INT, lambda *xs: reduce(f.product, xs)),
    "div": Operator(INT, 2, MANY, INT, lambda *xs: reduce(_div, xs)),
    "mod": Operator(INT, 2, 2, INT, _mod),
    "rem": Operator(INT, 2, 2, INT, _rem),
    "iff": Operator(BOOL, 2, MANY, BOOL, _chain(f.equal)),
    "abs": Operator(INT, 1, 1, INT, f.absolute),
}
OPERATORS["implies"] = OPERATORS["=>"]
CONDITIONALS = ("ite", "if")
# Z3's `((_ name bound weight...) p...)`: whether it has weights, and how the sum meets the bound.
COUNTS = {
    "at-most": (False, "<="),
    "at-least": (False, ">="),
    "pble": (True, "<="),
    "pbge": (True, ">="),
    "pbeq": (True, "="),
}
TRUTHS = {"true": SortedTerm(f.ONE, BOOL), "false": SortedTerm(f.ZERO, BOOL)}
# The Core theory is in every logic. Any other function's name is free in some.
RESERVED = {*TRUTHS, "not", "and", "or", "xor", "=>", "=", "distinct", "ite"}
BINDERS = ("forall", "exists", "match", "lambda")


class Terms:
    def __init__(self) -> None:
        self.sorts = Sorts()
        self.symbols: dict[str, Meaning] = {}  # in the order of their declarations
        self.retired: dict[str, Meaning] = {}  # usable until their names are taken again
        self.refused: set[str] = set()  # the script has its own meaning for these, which we lack
        self.expanded = 0  # the terms read so far within the outermost call of a macro
        self.place: Syntax = SyntaxList([], None)  # of that call

    def declare(self, name: Syntax, meaning: Meaning) -> None:
        symbol = symbol_in(name)
        if symbol in self.symbols or symbol in RESERVED:
            raise error_at(name, f"{brief(name)} is already declared")
        self.symbols[symbol] = meaning

    def mark(self) -> tuple[int, int]:
        return len(self.symbols), len(self.sorts.aliases)

    def forget_since(self, mark: tuple[int, int]) -> None:
        while len(self.symbols) > mark[0]:
            self.symbols.popitem()
        while len(self.sorts.aliases) > mark[1]:
            self.sorts.aliases.popitem()

    def successor(self) -> "Terms":
        """With nothing declared, as the standard says, yet all still usable, as Z3 has it."""
        terms = Terms()
        terms.retired, terms.refused = self.retired | self.symbols, self.refused
        terms.sorts.retired = self.sorts.retired | self.sorts.aliases
        return terms

    def read(
        self, syntax: Syntax, sort: str | None = None, scope: Scope | None = None
    ) -> SortedTerm:
        self.expanded, self.place = 0, syntax
        term = fold((syntax, scope or Scope({})), self._read)
        _check_sort(syntax, term, sort or term.sort)
        return term

    def define(self, name: Syntax, parameters: dict[str, str], sort: str, body: Syntax) -> None:
        """A body with parameters is checked now, with stand-ins, and read again at each use."""
        if not parameters:
            self.declare(name, self.read(body, sort))
            return
        macro = Macro(parameters, body, {}, {})
        bound = {symbol: [SortedTerm(f.variable(()), kind)] for symbol, kind in parameters.items()}
        self.read(body, sort, Scope(bound, macro.closure))
        self.declare(name, macro)

    def _read(self, task: tuple[Syntax, Scope]) -> TermFold:
        """A reserved word is never quoted, so `head` is compared with its bars."""
        syntax, scope = task
        self._count(syntax, scope)
        if isinstance(syntax, Token):
            return self._atom(syntax, scope)
        if not syntax.items:
            raise error_at(syntax, "expected a term, not '()'")
        head, *rest = syntax.items
        if head == "let":
            return (yield from _let(syntax, scope))
        if head == "!" and rest:
            return self._annotate((yield rest[0], scope), rest[1:], scope)
        if head == "as":
            name, sort = self._qualified(syntax)
            term = yield name, scope
            _check_sort(name, term, sort)
            return term
        if head == "_" or (head in BINDERS and self._meaning(str(head), scope) is None):
            raise error_at(head, f"{brief(head)} is not supported: the logics are QF_CSP, QF_LIA")
        return (yield from self._call(syntax, scope))

    def _qualified(self, syntax: SyntaxList) -> tuple[Syntax, str]:
        _, name, sort = items_in(syntax, "(as symbol sort)", 3)
        symbol_in(name)
        return name, self.sorts.read(sort)

    def _call(self, call: SyntaxList, scope: Scope) -> TermFold:
        head, sort = call.items[0], None
        if isinstance(head, SyntaxList) and head.items[:1] == ["as"]:
            head, sort = self._qualified(head)
        arguments: list[SortedTerm] = yield from each((item, scope) for item in call.items[1:])
        if isinstance(head, SyntaxList):
            return _apply_indexed(head, call, arguments)
        name = symbol_in(head)
        meaning = self._meaning(name, scope)
        if isinstance(meaning, Macro):
            term = yield from self._expand(meaning, call, arguments)
        elif name in self.refused or (name not in OPERATORS and name not in CONDITIONALS):
            raise error_at(head, f"unknown function {brief(head)}")
        elif name in CONDITIONALS:
            term = _if_then_else(call, arguments)
        else:
            term = _apply(name, call, arguments)
        _check_sort(call, term, sort or term.sort)
        return term

    def _meaning(self, name: str, scope: Scope) -> Meaning | None:
        if scope.closure is not None and name in scope.closure:
            return scope.closure[name]
        if name in self.retired and name not in self.refused:
            self.symbols.setdefault(name, self.retired[name])
        if scope.closure is not None:
            scope.closure[name] = self.symbols.get(name)
        return self.symbols.get(name)

    def _count(self, syntax: Syntax, scope: Scope) -> None:
        """Macros that call each other can double the work with each line."""
        if scope.closure is None:
            self.expanded, self.place = 0, syntax
        self.expanded += 1
        if self.expanded > limits.MAX_EXPANDED:
            most = f"{limits.MAX_EXPANDED:,} terms"
            raise error_at(self.place, f"a call of a defined function may stand for at most {most}")

    def _atom(self, token: Token, scope: Scope) -> SortedTerm:
        if token.type not in (*SYMBOLS, "NUMERAL"):
            raise error_at(token, f"expected a term of sort Int or Bool, not {brief(token)}")
        name = token.strip("|")
        if token.type != "NUMERAL":
            bound = scope.bound.get(name)
            meaning = bound[-1] if bound else self._meaning(name, scope)
            if isinstance(meaning, Macro):
                raise error_at(token, f"{brief(token)} needs arguments")
            if isinstance(meaning, Constant):
                return meaning.term
            if meaning or name in TRUTHS:
                return meaning or TRUTHS[name]
        if not token.removeprefix("-").isdigit():  # many files write -1 for (- 1)
            raise error_at(token, f"unknown constant {brief(token)}")
        return _constant(numeral_in(token), INT)

    def _annotate(self, term: SortedTerm, attributes: list[Syntax], scope: Scope) -> SortedTerm:
        for keyword, value in pairwise(attributes):
            if keyword == ":named" and scope.closure is None:
                self.declare(value, term)
        return term

    def _expand(self, macro: Macro, call: SyntaxList, arguments: list[SortedTerm]) -> TermFold:
        _check_arguments(call, arguments, list(macro.parameters.values()))
        key = tuple(arguments)
        if key not in macro.uses:
            bound = {name: [term] for name, term in zip(macro.parameters, arguments, strict=True)}
            macro.uses[key] = yield macro.body, Scope(bound, macro.closure)
        return macro.uses[key]


def _let(syntax: SyntaxList, scope: Scope) -> TermFold:
    _, bindings, body = items_in(syntax, "(let (bindings) term)", 3)
    pairs = [items_in(pair, "(symbol term)", 2) for pair in items_in(bindings, "a list")]
    names = [symbol_in(name) for name, _ in pairs]
    if len(set(names)) < len(names):
        raise error_at(bindings, "this let binds a symbol twice")
    terms: list[SortedTerm] = yield from each((term, scope) for _, term in pairs)
    for name, term in zip(names, terms, strict=True):
        scope.bound.setdefault(name, []).append(term)
    result = yield body, scope
    for name in names:
        scope.bound[name].pop()
    return result


def _if_then_else(call: SyntaxList, arguments: list[SortedTerm]) -> SortedTerm:
    sort = arguments[1].sort if len(arguments) == 3 else INT
    _check_arguments(call, arguments, [BOOL, sort, sort])
    build = f.if_then_else if sort == INT else f.choice
    node = build(*(term.node for term in arguments))
    return _result(SortedTerm(node, sort, _bits("ite", sort, arguments)), arguments)


def _apply(name: str, call: SyntaxList, arguments: list[SortedTerm]) -> SortedTerm:
    operator = OPERATORS[name]
    if not operator.least <= len(arguments) <= operator.most:
        wanted = operator.least if operator.most < MANY else f"{operator.least} or more"
        raise error_at(call, f"'{name}' takes {wanted} argument(s), not {len(arguments)}")
    sort = arguments[0].sort if operator.takes == SAME else operator.takes
    _check_arguments(call, arguments, [sort] * len(arguments))
    if name in ("div", "mod", "rem") and not all(map(_is_divisor, arguments[1:])):
        raise error_at(call, f"the divisor of '{name}' must be a constant other than 0")
    bits = _bits(name, operator.gives, arguments)
    if name == "*" and bits > limits.MAX_PRODUCT_BITS:
        raise error_at(
            call, f"this product is too large: it could pass 2^{limits.MAX_PRODUCT_BITS}"
        )
    node = operator.build(*(term.node for term in arguments))
    return _result(SortedTerm(node, operator.gives, bits), arguments)


def _apply_indexed(head: SyntaxList, call: SyntaxList, arguments: list[SortedTerm]) -> SortedTerm:
    match head.items:
        case ["_", "divisible", index] if divisor := numeral_in(index):
            _check_arguments(call, arguments, [INT])
            node = f.equal(_mod(arguments[0].node, f.number(divisor)), f.ZERO)
        case ["_", Token() as name, bound, *indices] if name in COUNTS:
            is_weighted, comparison = COUNTS[name]
            if len(indices) != is_weighted * len(arguments):
                wanted = "a bound and a weight for each argument" if is_weighted else "one bound"
                raise error_at(head, f"{brief(name)} takes {wanted}")
            _check_arguments(call, arguments, [BOOL] * len(arguments))
            weights = list(map(numeral_in, indices)) or [1] * len(arguments)
            total = f.weighted_sum(weights, [term.node for term in arguments])
            node = OPERATORS[comparison].build(total, f.number(numeral_in(bound)))
        case _:
            raise error_at(head, f"unknown function {brief(head)}")
    return _result(SortedTerm(node, BOOL), arguments)


def _bits(name: str, sort: str, arguments: list[SortedTerm]) -> int:
    sizes = [term.bits for term in arguments] if sort == INT else []
    if name == "*":
        return sum(sizes)
    return max([VARIABLE_BITS, *(sizes[1:] if name in ("mod", "rem") else sizes)])


def _is_divisor(term: SortedTerm) -> bool:
    return term.node.op == "number" and term.node.data != 0


def _result(term: SortedTerm, arguments: list[SortedTerm]) -> SortedTerm:
    """A constant term is always a plain number."""
    if all(argument.node.op == "number" for argument in arguments):
        return _constant(Evaluator(lambda _: 0).value(term.node), term.sort)
    return term


def _constant(value: int, sort: str) -> SortedTerm:
    return SortedTerm(f.number(value), sort, (abs(value) >> 1).bit_length())


def _check_arguments(call: SyntaxList, arguments: list[SortedTerm], sorts: list[str]) -> None:
    if len(arguments) != len(sorts):
        name = brief(call.items[0])
        raise error_at(call, f"{name} takes {len(sorts)} argument(s), not {len(arguments)}")
    for syntax, term, sort in zip(call.items[1:], arguments, sorts, strict=True):
        _check_sort(syntax, term, sort)


def _check_sort(syntax: Syntax, term: SortedTerm, sort: str) -> None:
    if term.sort != sort:
        raise error_at(
            syntax, f"expected a term of sort {sort}, but {brief(syntax)} is {term.sort}"
        )
