"""Finds convex functions that flattening has taken apart, whose parts' envelopes would be weak."""

from fractions import Fraction

from fzn_hcsp.floats.propagation.atoms import CurveAtom, Norm
from fzn_hcsp.floats.propagation.curves import CURVES, Entropy
from fzn_hcsp.floats.propagation.rows import ALWAYS, FloatRow
from fzn_hcsp.floats.statement.system import MixedSystem

Square = tuple[Fraction, dict[int, Fraction]]  # a weight, and the sum that is squared

MAX_QUADRATIC = 30  # columns


def add_sums_of_squares(system: MixedSystem) -> None:
    """A definite quadratic form in a row is also a sum of squares of sums, which tangents bound."""
    for row in list(system.rows):
        pairs = zip(row.coefficients, row.columns, strict=True)
        terms = [(a, column) for a, column in pairs if column in system.monomials]
        matrix: dict[int, dict[int, Fraction]] = {}
        for a, column in terms if len(terms) > 2 and not row.is_integer else ():
            factor, x, y = system.monomials[column]
            for one, other in ((x, y), (y, x)):
                line = matrix.setdefault(one, {})
                line[other] = line.get(other, 0) + Fraction(a) * Fraction(factor) / 2
        if len(matrix) <= MAX_QUADRATIC and any(len(line) > 1 for line in matrix.values()):
            _add_squares(system, terms, _as_squares(matrix))


def _as_squares(matrix: dict[int, dict[int, Fraction]]) -> list[Square]:
    """By completing the square. There are none unless the weights have one sign."""
    squares: list[Square] = []
    for x in list(matrix):
        line = {y: a for y, a in matrix.pop(x).items() if a and (y == x or y in matrix)}
        pivot = line.get(x, Fraction(0))
        if line and (not pivot or (squares and pivot * squares[0][0] < 0)):
            return []
        if pivot:
            squares.append((pivot, {y: a / pivot for y, a in line.items()}))
            for y in line.keys() - {x}:
                for z, a in line.items():
                    matrix[y][z] = matrix[y].get(z, 0) - line[y] * a / pivot
    return squares


def _add_squares(
    system: MixedSystem, terms: list[tuple[float, int]], squares: list[Square]
) -> None:
    summands = []
    for weight, line in squares:
        total = system.new_column()
        system.add_row([(-1.0, total), *((float(a), x) for x, a in line.items())], 0, 0)
        summands.append((-float(weight), system.monomial(total, total)))
    if summands:
        system.add_row([*terms, *summands], 0, 0)


def entropies_in(system: MixedSystem) -> list[CurveAtom]:
    """The products of a column and its logarithm."""
    logarithms = [CURVES[name] for name in ("ln", "log2", "log10")]
    curves = {
        (atom.x, atom.result): atom.curve
        for atom in system.atoms
        if isinstance(atom, CurveAtom) and atom.curve in logarithms
    }
    return [
        CurveAtom(Entropy(curves[pair]), pair[0], column)
        for column, (factor, x, y) in system.monomials.items()
        for pair in ((x, y), (y, x))
        if factor == 1 and pair in curves
    ]


def norms_in(system: MixedSystem) -> list[Norm]:
    """The square roots of sums of squares."""
    roots = [a for a in system.atoms if isinstance(a, CurveAtom) and a.curve is CURVES["sqrt"]]
    by_argument = {atom.x: atom for atom in roots}
    norms = []
    for row in system.rows:
        if row.guard == ALWAYS and row.lo == row.hi:
            for column in by_argument.keys() & set(row.columns):
                norms += _norm_of(system, row, by_argument[column])
    return norms


def _norm_of(system: MixedSystem, row: FloatRow, root: CurveAtom) -> list[Norm]:
    own = row.coefficients[row.columns.index(root.x)]
    weights, columns = [], []
    for a, column in zip(row.coefficients, row.columns, strict=True):
        if column != root.x:
            factor, x, y = system.monomials.get(column, (0.0, 0, 1))
            if x != y or -a / own * factor < 0:
                return []
            weights.append(-a / own * factor)
            columns.append(x)
    constant = row.hi / own
    return [Norm(weights, columns, constant, root.result)] if constant >= 0 else []
