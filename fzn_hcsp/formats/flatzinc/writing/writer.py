"""Writes a model as FlatZinc.

A model's variables have no type. One that is used both as a Boolean and as an integer is declared
twice, and the two are joined by `bool2int`.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import count, product
from math import inf
from typing import TYPE_CHECKING

from fzn_hcsp.formats.flatzinc.writing.listing import Listed
from fzn_hcsp.formats.flatzinc.writing.standard_form import StandardForm, can_be_listed
from fzn_hcsp.model.builder import Builder, constant_in, ranges_in
from fzn_hcsp.model.flatten.flat_builder import BOOLEAN
from fzn_hcsp.model.plan import Output
from fzn_hcsp.model.value_sets import Ranges, members

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel

# MiniZinc's keywords, and the annotations that are written without arguments.
RESERVED = """ann annotation any array bool case constraint default diff div else elseif endif enum
    false float function if in include infinity int intersect let list maximize minimize mod not of
    op opt output par predicate record satisfy set solve string subset superset symdiff test then
    true tuple type union var variant_record where xor
    bounds complete domain output_var var_is_introduced""".split()
Typed = tuple[int, bool]  # an operand, and whether it is used as a Boolean


def flatzinc_of(model: "FlatModel", is_portable: bool) -> str:
    """The names of the outputs may be any text: each becomes an identifier of its own."""
    return "".join(f"{item};\n" for item in FlatZincWriter(model, is_portable).items())


class FlatZincWriter:
    def __init__(self, model: "FlatModel", is_portable: bool) -> None:
        self.model = model
        self.builder = Builder(model)
        self.calls = StandardForm(self.builder, is_portable).calls()
        self.taken = {*RESERVED, *(w for p in model.plan.phases for w in (p.selection, p.choice))}
        self.names: dict[Typed, str] = {}  # of what is to be declared
        self.annotations: dict[Typed, str] = {}
        self.numbers = count(1)

    def items(self) -> Iterator[str]:
        """The declarations come first, but are known only when all else is written."""
        names = [self._identifier(output.name) for output in self.model.outputs]
        outputs = [*filter(None, map(self._output, names, self.model.outputs))]
        constraints = list(map(self._constraint, self.calls))
        goal = self._solve_item()
        joins = self._joins()
        yield from map(self._declaration, self.names)
        yield from (*outputs, *joins, *constraints, goal)

    # Names

    def _identifier(self, text: str) -> str:
        stem = re.sub(r"[^A-Za-z0-9_]+", "_", text).lstrip("_")
        stem = stem if stem[:1].isalpha() else f"x_{stem}"
        name = stem
        while name in self.taken:
            name = f"{stem}_{next(self.numbers)}"
        self.taken.add(name)
        return name

    def _term(self, operand: int, is_bool: bool = False) -> str:
        value = constant_in(operand)
        if value is not None:
            return str(bool(value)).lower() if is_bool else str(value)
        if (operand, is_bool) not in self.names:
            self.names[operand, is_bool] = self._identifier(f"X_{len(self.names)}")
            self.annotations[operand, is_bool] = " :: var_is_introduced"
        return self.names[operand, is_bool]

    def _terms(self, operands: Iterable[int], is_bool: bool = False) -> str:
        return f"[{', '.join(self._term(x, is_bool) for x in operands)}]"

    def _is_nameless(self, typed: Typed) -> bool:
        return constant_in(typed[0]) is None and typed not in self.names

    # Items

    def _output(self, name: str, output: Output) -> str | None:
        """Its own declaration, unless it is that of its variable."""
        kind = "bool" if output.is_bool else "int"
        if output.shape is None:
            typed = output.operands[0], output.is_bool
            if not self._is_nameless(typed):
                return f"var {kind}: {name} :: output_var = {self._term(*typed)}"
            self.names[typed], self.annotations[typed] = name, " :: output_var"
            return None
        indices = product(*(range(last - first + 1) for first, last in output.shape))
        for x, index in zip(output.operands, indices, strict=True):
            if self._is_nameless((x, output.is_bool)):
                self.names[x, output.is_bool] = self._identifier("_".join([name, *map(str, index)]))
        shape = ", ".join(f"{first}..{last}" for first, last in output.shape)
        head = f"array [1..{len(output.operands)}] of var {kind}: {name}"
        return f"{head} :: output_array([{shape}]) = {self._terms(output.operands, output.is_bool)}"

    def _declaration(self, typed: Typed) -> str:
        kind = "bool" if typed[1] else _type_of(self.builder.domain(typed[0]))
        return f"var {kind}: {self.names[typed]}{self.annotations.get(typed, '')}"

    def _joins(self) -> list[str]:
        return [
            f"constraint bool2int({self._term(x, True)}, {self._term(x)})"
            for x, is_bool in list(self.names)
            if is_bool and ((x, False) in self.names or self.builder.domain(x) != BOOLEAN)
        ]

    def _constraint(self, c: Listed) -> str:
        arguments = map(self._argument, c.signature.split(", "), c.arguments)
        return f"constraint {c.name}({', '.join(arguments)}){c.annotation}"

    def _argument(self, kind: str, operands: list[int]) -> str:
        if kind == "set":
            return _set(ranges_in(operands))
        is_bool = "bool" in kind
        return self._terms(operands, is_bool) if "[]" in kind else self._term(operands[0], is_bool)

    def _solve_item(self) -> str:
        model = self.model
        aim = {1: "minimize", -1: "maximize"}.get(model.direction)
        goal = f"{aim} {self._term(model.objective)}" if aim else "satisfy"
        return " ".join(["solve", *(f":: {text}" for text in self._search_annotations()), goal])

    def _search_annotations(self) -> Iterator[str]:
        plan = self.model.plan
        searches = [
            f"int_search({self._terms(p.operands)}, {p.selection}, {p.choice}, complete)"
            for p in plan.phases
        ]
        if searches:
            yield f"seq_search([{', '.join(searches)}])"
        if len(plan.goals) > 1:
            goals = (
                f"int_{'min' if way > 0 else 'max'}_goal({self._term(x)})" for way, x in plan.goals
            )
            yield f"goal_hierarchy([{', '.join(goals)}])"
        if plan.warm_start:
            operands, values = zip(*plan.warm_start, strict=True)
            yield f"warm_start({self._terms(operands)}, {list(values)})"


def _type_of(domain: Ranges) -> str:
    if not domain:
        return "1..0"
    lo, hi = domain[0][0], domain[-1][1]
    if -inf == lo or hi == inf:
        return "int"
    return _set(domain) if can_be_listed(domain) else f"{lo}..{hi}"


def _set(values: Ranges) -> str:
    if len(values) == 1:
        return f"{values[0][0]}..{values[0][1]}"
    return f"{{{', '.join(map(str, members(values)))}}}"
