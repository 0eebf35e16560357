"""Chooses the rows and atoms for the products, quotients and powers of a mixed model."""

import math

from fzn_hcsp.floats.precision import meant
from fzn_hcsp.floats.propagation.atoms import ChoiceAtom, CurveAtom, PowerAtom, ProductAtom
from fzn_hcsp.floats.propagation.curves import CURVES, power_curve
from fzn_hcsp.floats.statement.system import MixedSystem
from fzn_hcsp.model.builder import TRUE
from fzn_hcsp.model.floats import FloatComparison, FloatModel, FloatVariable


class ProductWriter:
    def __init__(self, system: MixedSystem, model: FloatModel) -> None:
        self.system = system
        self._images: dict[int, tuple[float, int, float]] = {}  # as `factor * earlier + shift`
        for c in model.constraints:
            if isinstance(c, FloatComparison) and c.comparison == "eq" and c.control == TRUE:
                self._note_image(c)

    def _note_image(self, c: FloatComparison) -> None:
        columns = [self.system.columns[x] for x in c.terms if isinstance(x, FloatVariable)]
        if len(set(columns)) == len(columns) == len(c.terms) == 2 and all(c.coefficients):
            (x, a), (y, b) = sorted(zip(columns, map(meant, c.coefficients), strict=True))
            factor, base, shift = self._images.get(x, (1.0, x, 0.0))
            if 1e-9 < abs(a / b * factor) < 1e9 and y not in self.system.operands:
                self._images[y] = (-a / b * factor, base, (c.limit - a * shift) / b)

    def add_product(self, x: int, y: int, result: int, is_quotient: bool = False) -> None:
        for one, other in ((x, y), (y, x)):
            if (factor := self.system.fixed(one)) is not None:
                self.system.add_row([(factor, other), (-1.0, result)], 0, 0)
                return
        for one, other in ((x, y), (y, x)):
            if one in self.system.operands and self.system.bounds[one] == (0, 1):
                self.system.add_row([(1.0, result), (-1.0, other)], 0, 0, 2 * one)
                self.system.add_row([(1.0, result)], 0, 0, 2 * one + 1)
                self.system.atoms.append(
                    ChoiceAtom([2 * one, 2 * one + 1], [other, self.system.column(0.0)], result)
                )
                return
        if is_quotient and (dividend := self.system.fixed(result)):
            reciprocal = self.system.new_column()
            self.system.atoms.append(CurveAtom(power_curve(-1.0), y, reciprocal))
            self.system.add_row([(dividend, reciprocal), (-1.0, x)], 0, 0)
        elif is_quotient and x != y:
            self.system.atoms.append(ProductAtom(x, y, result, True))
        else:
            self._add_monomial(x, y, result)

    def _add_monomial(self, x: int, y: int, result: int) -> None:
        """Constant factors are taken out, so that `(3 * x) * x` is seen to be a square."""
        (a, x_base, x_shift), (b, y_base, y_shift) = (
            self._images.get(c, (1.0, c, 0.0)) for c in (x, y)
        )
        if x != y and x_base == y_base and (x_shift or y_shift):
            summands = [(b / a, self.system.monomial(x, x)), (y_shift - b / a * x_shift, x)]
            self.system.add_row([*summands, (-1.0, result)], 0, 0)
            return
        a, x = (1.0, x) if x_shift else (a, x_base)
        b, y = (1.0, y) if y_shift else (b, y_base)
        if self.system.monomial(x, y, result if a * b == 1 else None) != result:
            self.system.add_row([(a * b, self.system.monomial(x, y)), (-1.0, result)], 0, 0)
            self.system.monomials.setdefault(result, (a * b, x, y))

    def add_power(self, base: int, exponent: int, result: int) -> None:
        if self.system.fixed(exponent) == 2:
            self.add_product(base, base, result)
        elif (fixed := self.system.fixed(exponent)) is not None:
            self.system.atoms.append(CurveAtom(power_curve(fixed), base, result))
        elif self.system.bounds[base][0] > 0:
            logarithm, product = self.system.new_column(), self.system.new_column()
            if (fixed := self.system.fixed(base)) is not None:
                self.system.bounds[logarithm] = (math.log(fixed), math.log(fixed))
            else:
                self.system.atoms.append(CurveAtom(CURVES["ln"], base, logarithm))
            self.add_product(logarithm, exponent, product)
            self.system.atoms.append(CurveAtom(CURVES["exp"], product, result))
        else:
            self.system.atoms.append(PowerAtom([base, exponent], result))
