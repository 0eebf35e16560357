"""Turns formulas into a model's constraints, or, given their variables' values, into numbers."""

from collections.abc import Callable, Generator, Iterable
from itertools import combinations, permutations

from fzn_hcsp.model.builder import FALSE, TRUE, Builder
from fzn_hcsp.model.flatten import functions
from fzn_hcsp.model.flatten.flat_builder import FlatBuilder, LinearForm, SetTest, combine, linear_of
from fzn_hcsp.model.flatten.fold import each, fold
from fzn_hcsp.model.flatten.nodes import Node, any_of, equal, negation
from fzn_hcsp.model.flatten.shortcut import Shortcut
from fzn_hcsp.model.value_sets import Ranges, complement

Flat = LinearForm | SetTest
FlatFold = Generator[Node, Flat, Flat]

FUNCTIONS: dict[str, Callable[..., LinearForm]] = {
    "times": functions.times,
    "div": functions.quotient,
    "mod": functions.remainder,
    "abs": functions.absolute,
    "max": functions.maximum,
    "element": functions.element,
}
NONZERO: Ranges = complement(((0, 0),))


class Flattener:
    """Raises InputError, with no line, for a number that a model cannot hold."""

    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.flat_builder = FlatBuilder(builder)
        self.variables: dict[Node, int] = {}  # the operand of each variable met so far
        self.known: dict[Node, Flat] = {}
        self.float_tests: list[tuple[Node, int, int]] = []  # to be stated, with control and line
        self.shortcut = Shortcut(builder.model, self.variables, self.flat_builder.names)

    def declare(self, variable: Node) -> int:
        """The operand of a variable, which is made if need be."""
        if variable not in self.variables:
            self.variables[variable] = self.builder.new_variable(variable.data)
        return self.variables[variable]

    def require(self, formula: Node, line: int) -> None:
        """The constraints that enforce it get this line, and the definitions that they use none."""
        if not self.shortcut.require(formula, line):
            self._require_parts(formula, line)

    def _require_parts(self, formula: Node, line: int) -> None:
        for node, is_false in _disjuncts(negation(formula)):
            if node.op == "in":
                values = node.data if is_false else complement(node.data)
                self.flat_builder.require_membership(self.linear(node.children[0]), values, line)
            elif node.op == "float_test":
                self.float_tests.append((node, TRUE if is_false else FALSE, line))
            elif node.op == "native":
                self._require_native(node.data[0], node.data[1], line)
            elif node.op == "global":
                define, post, arguments = node.data
                expanded = (post if post and is_false else define)(self.domain, *arguments)
                self.require(expanded if is_false else negation(expanded), line)
            elif node.op == "enforced":
                p, comparison = node.children
                x = self.linear(comparison.children[0])
                self.flat_builder.require_implied(self.test(p), x, comparison.data, line)
            elif node.op == "all_different" and is_false:
                self._require_native(node.op, [node.children], line)
            else:
                self._require_any(_disjuncts(node if is_false else negation(node)), line)

    def _require_any(self, options: list[tuple[Node, bool]], line: int) -> None:
        """`p | (q & r)` is two plain clauses, which the LP relaxes better than a reified `&`."""
        for other, option in permutations(options) if len(options) == 2 else ():
            if parts := self._conjuncts(*option):
                (test,) = self._tests([other])
                for part in parts:
                    self.flat_builder.require_any([test, part], line)
                return
        self.flat_builder.require_any(self._tests(options), line)

    def _conjuncts(self, node: Node, is_negated: bool) -> list[SetTest]:
        """None, if it is no conjunction. A sum that is held at one of its bounds is one."""
        if node.op == "or" and is_negated:
            return [test.opposite() for test in self._tests(_disjuncts(node))]
        if node.op == "in":
            values = complement(node.data) if is_negated else node.data
            return self.flat_builder.pinned_terms(self.linear(node.children[0]), values)
        return []

    def _tests(self, options: list[tuple[Node, bool]]) -> list[SetTest]:
        return [self._signed(self._flat(node), is_negated) for node, is_negated in options]

    def linear(self, node: Node) -> LinearForm:
        return self._as_linear(self._flat(node))

    def operand(self, node: Node) -> int:
        return self.flat_builder.operand(self.linear(node))

    def test(self, formula: Node) -> SetTest:
        return self._signed(self._flat(formula), False)

    def domain(self, node: Node) -> Ranges:
        """It has all the values that the node can take, and may have others."""
        x = self.linear(node)
        if x.terms and x == linear_of(x.terms[0][0]):
            return self.builder.domain(x.terms[0][0])
        return (self.flat_builder.bounds(x),)

    def _require_native(self, name: str, arguments: Iterable[Iterable[Node]], line: int) -> None:
        self.builder.add(name, [list(map(self.operand, nodes)) for nodes in arguments], line)

    def _flat(self, node: Node) -> Flat:
        return self.known.get(node) or fold(node, self._remembered)

    def _remembered(self, node: Node) -> FlatFold:
        if node not in self.known:
            self.known[node] = yield from self._flatten(node)
        return self.known[node]

    def _flatten(self, node: Node) -> FlatFold:
        if node.op == "number":
            return LinearForm((), node.data)
        if node.op in ("variable", "existing", "float_test"):
            return self._leaf(node)
        if node.op == "sum":
            if (plain := self.shortcut.terms_of(node)) is not None:
                return LinearForm(*plain)
            weights = summands(node)
            parts = map(self._as_linear, (yield from each(weights)))
            return combine(zip(weights.values(), parts, strict=True))
        if node.op == "in":
            return self.flat_builder.membership(
                self._as_linear((yield node.children[0])), node.data
            )
        if node.op == "not":
            return self._signed((yield node.children[0]), True)
        if node.op == "or":
            tests = []
            for part, is_negated in _disjuncts(node):
                tests.append(self._signed((yield part), is_negated))
            return self.flat_builder.disjunction(tests)
        if node.op == "global":
            return (yield node.data[0](self.domain, *node.data[2]))
        if node.op == "all_different":
            return (yield negation(any_of(*(equal(*p) for p in combinations(node.children, 2)))))
        return FUNCTIONS[node.op](
            self.flat_builder, *map(self._as_linear, (yield from each(node.children)))
        )

    def _leaf(self, node: Node) -> LinearForm:
        if node.op == "float_test":
            self.variables[node] = self.builder.new_variable(((0, 1),))
            self.float_tests.append((node, self.variables[node], 0))
            return linear_of(self.variables[node])
        return linear_of(self.declare(node) if node.op == "variable" else node.data)

    def _as_linear(self, value: Flat) -> LinearForm:
        return value if isinstance(value, LinearForm) else self.flat_builder.indicator(value)

    def _signed(self, value: Flat, is_negated: bool) -> SetTest:
        test = value if isinstance(value, SetTest) else self.flat_builder.membership(value, NONZERO)
        return test.opposite() if is_negated else test


class Evaluator(Flattener):
    """With a number for each variable, every formula folds to a number."""

    def __init__(self, value_of: Callable[[Node], int]) -> None:
        super().__init__(Builder())
        self.value_of = value_of

    def value(self, node: Node) -> int:
        return self.linear(node).offset

    def _leaf(self, node: Node) -> LinearForm:
        return LinearForm((), self.value_of(node))


def _disjuncts(root: Node) -> list[tuple[Node, bool]]:
    """The leaves of nested disjunctions, in order, and whether each is negated."""
    found, seen, pending = [], set(), [root]
    while pending:
        node = pending.pop()
        if node in seen:
            continue
        seen.add(node)
        if node.op == "or":
            pending += reversed(node.children)
        else:
            found.append((node.children[0], True) if node.op == "not" else (node, False))
    return found


def summands(root: Node) -> dict[Node, int]:
    """The leaves of nested sums with their weights, in time linear in the distinct nodes."""
    order, seen, pending = [], set(), [(root, False)]
    while pending:
        node, is_finished = pending.pop()
        if is_finished:
            order.append(node)
        elif node not in seen:
            seen.add(node)
            pending.append((node, True))
            pending += [(child, False) for child in node.children if child.op == "sum"]
    weights = {root: 1}
    for node in reversed(order):  # a sum comes after all that contain it
        weight = weights.pop(node)
        for factor, child in zip(node.data, node.children, strict=True):
            weights[child] = weights.get(child, 0) + weight * factor
    return weights
