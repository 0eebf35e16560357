"""Linear algebra in rationals, for the proofs that rounding errors would spoil."""

from fractions import Fraction

Equation = dict[int, Fraction]  # the coefficients of a sum that must be zero

MAX_OPERATIONS = 400_000


def corrected(values: dict[int, Fraction], equations: list[Equation]) -> dict[int, Fraction]:
    """Values near the given ones, which nearly solve the equations, that solve them exactly.

    Each equation is solved for its weightiest unknown, so that signs tend to stay. If that is too
    much work, the later equations are left out.
    """
    solved: list[tuple[int, Equation]] = []  # an unknown, as a sum of later or free ones
    places: dict[int, int] = {}
    operations = 0
    for equation in equations:
        rest = {key: a for key, a in equation.items() if a}
        while known := [places[key] for key in rest if key in places]:
            pivot, replacement = solved[min(known)]
            factor = rest.pop(pivot)
            for key, a in replacement.items():
                rest[key] = rest.get(key, 0) + factor * a
                if not rest[key]:
                    del rest[key]
            operations += len(known) + len(replacement) * (
                1 + factor.denominator.bit_length() // 256
            )
        if operations > MAX_OPERATIONS:
            break
        if len(rest) > 1 or (rest and _is_negligible(rest, values)):
            pivot = max(rest, key=lambda key: abs(rest[key] * values[key]))
            factor = -1 / rest.pop(pivot)
            places[pivot] = len(solved)
            solved.append((pivot, {key: factor * a for key, a in rest.items()}))
    result = dict(values)
    for pivot, replacement in reversed(solved):
        result[pivot] = sum((a * result[key] for key, a in replacement.items()), Fraction(0))
    return result


def _is_negligible(equation: Equation, values: dict[int, Fraction]) -> bool:
    """Whether its one unknown can become zero."""
    return all(abs(values[key]) * 10**7 < max(map(abs, values.values())) for key in equation)
