"""Polynomials with integer coefficients, and a lower bound on one over a box with open sides."""

from collections.abc import Iterable
from math import inf

from fzn_hcsp.model.value_sets import End

Monomial = tuple[int, ...]  # its variables, sorted, each as often as its degree
Polynomial = dict[Monomial, int]  # no coefficient is 0
Box = dict[int, tuple[End, End]]


def collect(terms: Iterable[tuple[Iterable[int], int]]) -> Polynomial:
    total: Polynomial = {}
    for variables, coefficient in terms:
        monomial = tuple(sorted(variables))
        total[monomial] = total.get(monomial, 0) + coefficient
    return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}


def negated(p: Polynomial) -> Polynomial:
    return {monomial: -coefficient for monomial, coefficient in p.items()}


def substitute(p: Polynomial, x: int, value: Polynomial) -> Polynomial:
    terms: list[tuple[Monomial, int]] = []
    for monomial, coefficient in p.items():
        part = {tuple(y for y in monomial if y != x): coefficient}
        for _ in range(monomial.count(x)):
            part = collect((m + n, a * b) for m, a in part.items() for n, b in value.items())
        terms += part.items()
    return collect(terms)


def is_positive(p: Polynomial, box: Box) -> bool:
    """Sufficient only. Each half-line is moved to start at 0; then no coefficient may be negative.

    The bounded variables count as part of the coefficients.
    """
    unbounded = {x for monomial in p for x in monomial if box[x][1] - box[x][0] == inf}
    for x in unbounded:
        lo, hi = box[x]
        if lo == -inf and hi == inf:
            return False
        p = substitute(p, x, {(): int(hi), (x,): -1} if lo == -inf else {(): int(lo), (x,): 1})
    least: dict[Monomial, int] = {(): -1}
    for monomial, coefficient in p.items():
        key = tuple(x for x in monomial if x in unbounded)
        ends = _range_of([x for x in monomial if x not in unbounded], box)
        least[key] = least.get(key, 0) + min(coefficient * end for end in ends)
    return min(least.values()) >= 0


def _range_of(variables: list[int], box: Box) -> tuple[int, int]:
    """Of the product of bounded variables."""
    ends = [1, 1]
    for x in set(variables):
        lo, hi = map(int, box[x])
        powers = [value ** variables.count(x) for value in (lo, hi, min(max(0, lo), hi))]
        corners = [end * power for end in ends for power in powers]
        ends = [min(corners), max(corners)]
    return ends[0], ends[1]
