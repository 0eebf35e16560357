"""Restates a model's constraints in the forms that FlatZinc has."""

from collections.abc import Iterator

from fzn_hcsp.formats.flatzinc.writing.listing import Listed, listed_constraints
from fzn_hcsp.model.builder import TRUE, Builder, constant_in, operand_of, ranges_in
from fzn_hcsp.model.flatten import nodes as f
from fzn_hcsp.model.flatten.definitions import OF_NATIVE
from fzn_hcsp.model.flatten.flat_builder import BOOLEAN, DEFINITION
from fzn_hcsp.model.flatten.flattener import Flattener
from fzn_hcsp.model.registry import GLOBALS
from fzn_hcsp.model.value_sets import End, Ranges, size

NATIVE_NAMES = {row.flatzinc_name: row.name for row in GLOBALS}
CONNECTIVES = ("bool_and", "bool_or", "array_bool_and", "array_bool_or")
MAX_MEMBERS_PER_RANGE = 100


def can_be_listed(values: Ranges) -> bool:
    """FlatZinc's sets are one range, or a list of all the members."""
    return len(values) <= 1 or size(values) <= MAX_MEMBERS_PER_RANGE * len(values)


def call(name: str, signature: str, *arguments: list[int]) -> Listed:
    return Listed(name, signature, list(arguments), TRUE, False, "")


class StandardForm:
    """New variables go into the builder. A portable form has only MiniZinc's own builtins."""

    def __init__(self, builder: Builder, is_portable: bool) -> None:
        self.builder = builder
        self.is_portable = is_portable

    def calls(self) -> list[Listed]:
        """Each has its control among its arguments."""
        if self.is_portable:
            self._decompose_globals()
        found: list[Listed] = []
        for c in listed_constraints(self.builder.build()):
            if not (self.is_portable and c.name in NATIVE_NAMES):
                found += self._restated(c)
        for x in self.builder.variables():
            found += self._rest_of_domain(x)
        return found

    def _decompose_globals(self) -> None:
        flattener = Flattener(self.builder)
        for c in listed_constraints(self.builder.build()):
            if c.name in NATIVE_NAMES:
                arguments = [list(map(_node_of, argument)) for argument in c.arguments]
                define = OF_NATIVE[NATIVE_NAMES[c.name]]
                flattener.require(define(flattener.domain, *arguments), DEFINITION)

    def _restated(self, c: Listed) -> Iterator[Listed]:
        if c.name == "set_in" and not can_be_listed(ranges_in(c.arguments[1])):
            yield from self._by_ranges(c)
        elif c.name.startswith("int_lin_") and constant_in(c.arguments[2][0]) is None:
            factors, xs, result = c.arguments
            moved = [[*factors, operand_of(-1)], xs + result, [operand_of(0)]]
            yield from self._restated(c._replace(arguments=moved))
        elif c.name == "array_var_int_element" and None not in map(constant_in, c.arguments[1]):
            yield c._replace(name="array_int_element")
        elif c.control == TRUE:
            yield _with_control(c, "") if c.name in CONNECTIVES else c
        elif c.is_reified and c.name == "array_bool_xor":
            yield c._replace(arguments=[[*c.arguments[0], c.control, TRUE]])
        elif c.is_reified:
            yield _with_control(c, "" if c.name in CONNECTIVES else "_reif")
        elif self.is_portable:
            holds = self.builder.new_variable(BOOLEAN)
            yield from self._restated(c._replace(control=holds, is_reified=True))
            yield _clause([holds], [c.control])
        else:
            yield _with_control(c, "_imp")

    def _by_ranges(self, c: Listed) -> Iterator[Listed]:
        x, ends = c.arguments
        bits = [self.builder.new_variable(BOOLEAN) for _ in ends[::2]]
        for bit, lo, hi in zip(bits, ends[::2], ends[1::2], strict=True):
            yield _with_control(c._replace(arguments=[x, [lo, hi]], control=bit), "_reif")
        yield from self._restated(
            _clause(bits, [])._replace(control=c.control, is_reified=c.is_reified)
        )

    def _rest_of_domain(self, x: int) -> Iterator[Listed]:
        """What its declaration cannot say: a single bound, or holes among many values."""
        domain = self.builder.domain(x)
        if not can_be_listed(domain):
            ends = [operand_of(end) for ends in domain for end in ends]
            yield from self._by_ranges(call("set_in", "var int, set", [x], ends))
        elif domain and _is_finite(domain[0][0]) != _is_finite(domain[-1][1]):
            lo, hi = domain[0]
            sides = ([operand_of(lo)], [x]) if _is_finite(lo) else ([x], [operand_of(hi)])
            yield call("int_le", "var int, var int", *sides)


def _is_finite(end: End) -> bool:
    return isinstance(end, int)


def _node_of(operand: int) -> f.Node:
    value = constant_in(operand)
    return f.existing(operand) if value is None else f.number(value)


def _clause(positive: list[int], negative: list[int]) -> Listed:
    return call("bool_clause", "var bool[], var bool[]", positive, negative)


def _with_control(c: Listed, suffix: str) -> Listed:
    arguments = [*c.arguments, [c.control]]
    return Listed(c.name + suffix, f"{c.signature}, var bool", arguments, TRUE, False, c.annotation)
