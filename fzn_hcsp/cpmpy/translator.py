"""CPMpy's expressions as the library's. In both, what is undefined falsifies a condition."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import BoolVal
from cpmpy.expressions.core import Expression as CpmExpression
from cpmpy.expressions.utils import flatlist, is_any_list
from cpmpy.expressions.variables import NegBoolView, _NumVarImpl

import fzn_hcsp as hcsp
from fzn_hcsp.api.expressions import BoolExpression, Expression, condition, derive, expression
from fzn_hcsp.cpmpy.rules import RULES, RULES_WITH_ATTRIBUTES
from fzn_hcsp.model.flatten import nodes as f


class Translator:
    def __init__(self, model: hcsp.Model) -> None:
        self.model = model
        self.variables: dict[str, Expression] = {}  # by name, as CPMpy tells them apart
        self.known: dict[int, tuple[Any, Expression]] = {}  # by identity, within one call

    def declare(self, variable: Any) -> Expression:
        """A variable of the user's. Solutions are told apart by these alone."""
        name, model = variable.name, self.model
        if name not in self.variables:
            self.variables[name] = (
                model.bool_var(name)
                if variable.is_bool()
                else model.int_var(variable.lb, variable.ub, name)
            )
        return self.variables[name]

    def expressions(self, items: Iterable[Any]) -> list[Expression]:
        try:
            return [expression(self._translate(item)) for item in items]
        finally:
            self.known.clear()  # an expression may be changed in place before the next call

    def conditions(self, items: Iterable[Any]) -> list[BoolExpression]:
        """A constant is wrapped, since the model warns of a bare one."""
        found = map(condition, self.expressions(items))
        return [hcsp.all_of([p]) if p._node.op == "number" else p for p in found]

    def _translate(self, item: Any) -> Any:
        """Lists stay lists, and constants stay as they are."""
        if isinstance(item, NegBoolView):
            return ~self._translate(item._bv)
        if isinstance(item, _NumVarImpl):
            return self._variable(item)
        if isinstance(item, BoolVal):
            return item.value()
        if isinstance(item, CpmExpression):
            if id(item) not in self.known:
                self.known[id(item)] = item, self._compound(item)
            return self.known[id(item)][1]
        if isinstance(item, np.ndarray) and item.dtype != object:
            return item.tolist()
        return list(map(self._translate, item)) if is_any_list(item) else item

    def _variable(self, variable: Any) -> Expression:
        """One that was not declared is a decomposition's own."""
        if variable.name not in self.variables:
            kind = BoolExpression if variable.is_bool() else Expression
            node = f.variable(((int(variable.lb), int(variable.ub)),))
            self.variables[variable.name] = kind(node, self.model, variable.name)
        return self.variables[variable.name]

    def _compound(self, item: Any) -> Expression:
        if item.name in RULES:
            return expression(RULES[item.name](*map(self._translate, item.args)))
        if item.name in RULES_WITH_ATTRIBUTES:
            return RULES_WITH_ATTRIBUTES[item.name](item, *map(self._translate, item.args))
        if hasattr(item, "decompose"):
            return self._decomposed(item)
        raise NotSupportedError(f"hcsp cannot take `{item}` inside another expression")

    def _decomposed(self, item: Any) -> Expression:
        """By CPMpy's own decomposition, which speaks only of defined arguments."""
        arguments = [self._translate(x) for x in flatlist(item.args) if _is_compound(x)]
        are_defined = derive(BoolExpression, f.ONE, "defined({})", arguments)
        value, definitions = item.decompose()
        self.model.add(are_defined.implies(hcsp.all_of(self._translate([definitions]))))
        if item.is_bool():
            return are_defined & hcsp.all_of(self._translate([value]))
        result = expression(self._translate(value))
        return derive(Expression, result._node, "{}", result, arguments)


def _is_compound(item: object) -> bool:
    return isinstance(item, CpmExpression) and not isinstance(item, _NumVarImpl | BoolVal)
