"""The two tolerances, and the number that a double in a file stands for."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import isfinite

LAST_DIGITS = 4e-15  # relative: what a few operations and printing to 15 digits can change
CANCELLATION = 1e-12  # relative, and at most 1e-10: as in 1000.1 - 1000.0


@dataclass(frozen=True, slots=True)
class Tolerances:
    feasibility: float = 1e-6
    gap: float = 1e-6

    def gap_at(self, objective: float) -> float:
        return self.gap * max(1.0, abs(objective))


@lru_cache(maxsize=1 << 16)
def meaning(number: float) -> tuple[Fraction, bool]:
    """The rational that was meant, and whether that is certain.

    Up to 14 digits are taken as written. More come from the compiler's arithmetic, which turns
    0.1 + 0.2 into 0.30000000000000004 and 1 / 3 into 0.3333333333333333.
    """
    written = Fraction(repr(number))
    if float(f"{number:.14g}") == number or (number.is_integer() and abs(number) <= 2**53):
        return written, True
    radius = LAST_DIGITS * abs(number)
    short = f"{number:.9g}"
    is_long = float(f"{number:.15g}") != number
    if abs(float(short) - number) <= max(radius, is_long * min(CANCELLATION * abs(number), 1e-10)):
        return Fraction(short), True
    simple = written.limit_denominator(10_000)
    if abs(number) < 1e5 and abs(float(simple) - number) <= radius:
        return simple, True
    return written, False


def rational(number: float) -> Fraction:
    return meaning(number)[0]


@lru_cache(maxsize=1 << 16)
def meant(number: float) -> float:
    """The double that is nearest to what was meant."""
    return float(rational(float(number))) if isfinite(number) else number


def tidied(value: float) -> float:
    """Without the noise in its last digits: 0.1 for 0.10000000000000142, and 0 for 1e-17."""
    short = float(f"{value:.11g}") if abs(value) > 1e-13 else 0.0
    return short if abs(short - value) <= 1e-13 * max(1.0, abs(value)) else value
