"""Reads the floats of a FlatZinc file. Only a file that has some imports this module."""

from collections.abc import Callable
from functools import partial
from math import inf, isfinite
from typing import TYPE_CHECKING, Any

from fzn_hcsp.formats.flatzinc import hints
from fzn_hcsp.formats.flatzinc.rewriting.element_rules import nonshifted
from fzn_hcsp.formats.flatzinc.rewriting.operands import TRUE, is_variable, payload
from fzn_hcsp.formats.flatzinc.rewriting.rewriter import Rewriter, RewriteRule
from fzn_hcsp.formats.flatzinc.rewriting.rules import rule_among
from fzn_hcsp.formats.flatzinc.terms import Call
from fzn_hcsp.model.errors import InputError
from fzn_hcsp.model.floats import (
    CURVES,
    Conversion,
    FloatComparison,
    FloatConstraint,
    FloatElement,
    FloatFunction,
    FloatMember,
    FloatModel,
    FloatOutput,
    FloatPhase,
    FloatVariable,
    Term,
    terms_of,
)

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel

Ranges = list[tuple[float, float]]
X, XS = "var float", "var float[]"
FLOAT_TOO_LARGE = "float out of range: values must lie within -1.79e308..1.79e308"


class FloatReader:
    def __init__(self, integers: "FlatModel") -> None:
        self.model = FloatModel(integers)
        self.line: Callable[[], int] = int  # of the constraint being read
        self.plain, self.reifiable = self._plain_rules(), self._reifiable_rules()

    # Declarations

    def declare(self, domain: Ranges | None, line: int) -> FloatVariable:
        x = self.model.new_variable()
        self.confine(x, domain, line)
        return x

    def confine(self, value: Any, domain: Ranges | None, line: int) -> None:
        """A term, or each of an array's. A domain alone may have infinite ends."""
        ranges = [(-inf, inf)] if domain is None else _proper(domain)
        for term in _finite_terms(value, line):
            if isinstance(term, FloatVariable) and ranges:
                term.lo = max(term.lo, min(lo for lo, _ in ranges))
                term.hi = min(term.hi, max(hi for _, hi in ranges))
            if domain is not None and (not isinstance(term, FloatVariable) or len(ranges) != 1):
                self.model.constraints.append(FloatMember(term, ranges, TRUE, line))

    def show(self, name: str, value: Any, shape: list[tuple[int, int]] | None, line: int) -> None:
        position = len(self.model.integers.outputs)
        self.model.outputs.append(FloatOutput(name, _finite_terms(value, line), shape, position))

    def optimise(self, objective: Any, line: int) -> None:
        (self.model.objective,) = _finite_terms(objective, line)

    # Annotations

    def add_search(self, call: Call, selection: str, choice: str) -> None:
        terms = hints.array(call, 0)
        if not all(isinstance(term, FloatVariable | float) for term in terms):
            raise hints.bad_argument(0, "an array of floats")
        variables = [term for term in terms if isinstance(term, FloatVariable)]
        position = len(self.model.integers.plan.phases)
        self.model.phases.append(FloatPhase(variables, selection, choice, position))

    def add_warm_start(self, call: Call, position: int) -> bool:
        """False if it is not one of floats."""
        terms = hints.array(call, 0)
        if not terms or not isinstance(terms[0], FloatVariable | float):
            return False
        for term, value in zip(terms, hints.array(call, position), strict=False):
            if isinstance(value, int) and not is_variable(value):
                value = float(payload(value))
            if not isinstance(value, float) or not isfinite(value):
                raise hints.bad_argument(position, "an array of finite floats")
            if isinstance(term, FloatVariable):
                self.model.warm_start[term] = value
        return True

    # Constraints

    def rule_for(self, name: str, line: Callable[[], int]) -> RewriteRule | None:
        self.line = line
        return rule_among(name, self.plain, self.reifiable)

    def _plain_rules(self) -> dict[str, RewriteRule]:
        rules = {
            "int2float": RewriteRule(f"var int, {X}", self._conversion),
            "float_plus": RewriteRule(f"{X}, {X}, {X}", self._plus),
            "array_float_element": RewriteRule(f"var int, float[], {X}", self._element),
            "array_var_float_element": RewriteRule(f"var int, {XS}, {X}", self._element),
            "float_floor": RewriteRule(f"{X}, var int", partial(self._rounding, "floor")),
            "float_ceil": RewriteRule(f"{X}, var int", partial(self._rounding, "ceil")),
            "float_round": RewriteRule(f"{X}, var int", partial(self._rounding, "round")),
        }
        for name in ("abs", *CURVES):
            rules[f"float_{name}"] = RewriteRule(f"{X}, {X}", partial(self._function, name))
        for name in ("times", "div", "pow", "min", "max"):
            rules[f"float_{name}"] = RewriteRule(f"{X}, {X}, {X}", partial(self._function, name))
        for name in ("min", "max"):
            extremum = RewriteRule(f"{X}, {XS}", partial(self._extremum, name))
            rules[f"array_float_{name}imum"] = extremum
        for form, indices in (("", "var int"), ("2d", "var int, var int")):
            element = RewriteRule(f"{indices}, {XS}, {X}", nonshifted(self._element))
            rules[f"array_var_float_element{form}_nonshifted"] = element
        return rules

    def _reifiable_rules(self) -> dict[str, RewriteRule]:
        rules = {
            "float_in": RewriteRule(f"{X}, float, float", self._in_range),
            "float_dom": RewriteRule(f"{X}, float[]", self._in_ranges),
            "float_set_in": RewriteRule(f"{X}, float set", self._in_set),
        }
        for name in ("eq", "ne", "le", "lt"):
            rules[f"float_{name}"] = RewriteRule(f"{X}, {X}", partial(self._comparison, name))
            linear = RewriteRule(f"float[], {XS}, float", partial(self._linear, name))
            rules[f"float_lin_{name}"] = linear
        return rules

    def _add(self, constraint: FloatConstraint) -> None:
        _finite_terms(terms_of(constraint), constraint.line)
        self.model.constraints.append(constraint)

    def _linear(
        self, name: str, out: Rewriter, factors: list[float], xs: list[Term], limit: float, b: int
    ) -> None:
        if len(factors) != len(xs):
            raise out.error(f"the arrays of float_lin_{name} differ in length")
        _finite_terms([*factors, limit], self.line())
        self._add(FloatComparison(factors, xs, name, limit, b, self.line()))

    def _comparison(self, name: str, out: Rewriter, x: Term, y: Term, control: int) -> None:
        self._linear(name, out, [1.0, -1.0], [x, y], 0.0, control)

    def _plus(self, out: Rewriter, x: Term, y: Term, result: Term) -> None:
        self._linear("eq", out, [1.0, 1.0, -1.0], [x, y, result], 0.0, TRUE)

    def _function(self, name: str, out: Rewriter, *terms: Term) -> None:
        self._add(FloatFunction(name, list(terms[:-1]), terms[-1], self.line()))

    def _extremum(self, name: str, out: Rewriter, result: Term, items: list[Term]) -> None:
        if items:
            self._function(name, out, *items, result)
        else:
            out.clause()

    def _conversion(self, out: Rewriter, operand: int, result: Term) -> None:
        self._add(Conversion(operand, result, self.line()))

    def _element(self, out: Rewriter, index: int, items: list[Term], result: Term) -> None:
        self._add(FloatElement(index, items, result, self.line()))

    def _in_set(self, out: Rewriter, x: Term, ranges: Ranges, control: int) -> None:
        self._add(FloatMember(x, _proper(ranges), control, self.line()))

    def _in_range(self, out: Rewriter, x: Term, lo: float, hi: float, control: int) -> None:
        self._in_set(out, x, [(lo, hi)], control)

    def _in_ranges(self, out: Rewriter, x: Term, ends: list[float], control: int) -> None:
        if len(ends) % 2:
            raise out.error("float_dom takes the ends of ranges, so an even number of them")
        self._in_set(out, x, list(zip(ends[::2], ends[1::2], strict=True)), control)

    def _rounding(self, name: str, out: Rewriter, x: Term, result: int) -> None:
        """`round` takes a half away from zero."""
        whole = self.model.new_variable()
        self._conversion(out, result, whole)
        lo, hi = {"floor": (0.0, 1.0), "ceil": (-1.0, 0.0), "round": (-0.5, 0.5)}[name]
        above, below = ([-1.0, 1.0], [x, whole], -lo), ([1.0, -1.0], [x, whole], hi)
        self._linear("lt" if name == "ceil" else "le", out, *above, TRUE)
        self._linear("lt" if name == "floor" else "le", out, *below, TRUE)
        for sign, side in ((1.0, below), (-1.0, above)) if name == "round" else ():
            is_strict, is_other_sign = out.new_boolean(), out.new_boolean()
            self._linear("lt", out, *side, is_strict)
            self._linear("lt", out, [sign], [x], 0.0, is_other_sign)
            out.clause(is_strict, is_other_sign)


def _proper(ranges: Ranges) -> Ranges:
    return [(lo, hi) for lo, hi in ranges if lo <= hi and lo < inf and hi > -inf]


def _finite_terms(value: Any, line: int) -> list[Term]:
    terms: list[Term] = value if isinstance(value, list) else [value]
    if inf in terms or -inf in terms:
        raise InputError(line, FLOAT_TOO_LARGE)
    return terms
