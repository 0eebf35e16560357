"""Builds a linear expression, and posts its comparison with zero in the cheapest form that fits."""

import cython
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import (
    ALWAYS,
    Guard,
    Literal,
    Summand,
    View,
    at_most,
    equals,
    guard_literal,
    plain,
)
from cython.cimports.fzn_hcsp.native import (
    INFINITY,
    MAX_VALUE,
    f64,
    gcd,
    i32,
    i64,
    i128,
    sort_by,
    vector,
)
from cython.cimports.fzn_hcsp.posting.cliques import Disequalities
from cython.cimports.fzn_hcsp.posting.partitions import Partitions
from cython.cimports.fzn_hcsp.propagators.linear.differences import Differences
from cython.cimports.fzn_hcsp.propagators.linear.disequality import (
    post_not_equal,
    post_sum_not_equal,
)
from cython.cimports.fzn_hcsp.propagators.linear.domain_equation import (
    post_domain_sum,
    suits_domain_sum,
)
from cython.cimports.fzn_hcsp.propagators.linear.equality import post_equal
from cython.cimports.fzn_hcsp.propagators.linear.inequality import post_linear
from cython.cimports.fzn_hcsp.propagators.linear.pseudo_boolean import post_pseudo_boolean
from cython.cimports.fzn_hcsp.propagators.linear.wide_inequality import post_wide_linear

# A little under 2**62 and 2**126, so that rounding in `magnitude` cannot matter.
NARROW = cython.declare(f64, 4.6e18)
WIDE = cython.declare(f64, 8.5e37)


@cython.cclass
class Sum:
    """`terms - limit`. Call `clear`, `add` and `collect`; then post it as often as needed."""

    engine: Engine
    differences: Differences
    partitions: Partitions
    disequalities: Disequalities | None  # holds back `x != y`, to look for cliques
    tightens: bool
    terms: vector[Summand]
    loose_terms: vector[Summand]  # scratch: the terms before tightening
    limit: i128
    magnitude: f64  # no partial sum exceeds it

    def __init__(self, engine: Engine, differences: Differences) -> None:
        self.engine, self.differences = engine, differences
        self.partitions = Partitions(engine)

    def know_distinct(self, groups: vector[vector[View]], mode: str) -> cython.int:
        """The items of each group differ, which may strengthen the sums posted from now on."""
        return 0 if mode == "off" else self.partitions.index(groups, mode == "auto")

    def clear(self) -> cython.void:
        self.terms.clear()
        self.limit = 0
        self.magnitude = 0

    def add(self, coefficient: i64, x: View) -> cython.int:
        d = self.engine.domains
        largest = max(abs(d.upper[x.var]), abs(d.upper[x.var ^ 1])) + abs(x.offset)
        self.magnitude += cython.cast(f64, abs(coefficient)) * largest
        if self.magnitude > WIDE:
            raise OverflowError("its sum could exceed 2^125")
        if d.is_fixed(x):
            self.limit -= cython.cast(i128, coefficient) * d.ub(x)
        else:
            self.limit -= cython.cast(i128, coefficient) * x.offset
            self.terms.push_back(Summand(-coefficient if x.var & 1 else coefficient, x.var & ~1))
        return 0

    def collect(self) -> cython.int:
        """Leaves one term a variable, with a positive coefficient."""
        sort_by(self.terms.begin(), self.terms.end(), _precedes)
        kept: i32 = 0
        total: i128 = 0
        for index in range(self.terms.size()):
            var = self.terms[index].var
            total += self.terms[index].coefficient
            if index + 1 < self.terms.size() and self.terms[index + 1].var == var:
                continue
            if total >= INFINITY or total <= -INFINITY:
                raise OverflowError("one variable's coefficients add up to 2^62 or more")
            if total != 0:
                self.terms[kept] = Summand(abs(cython.cast(i64, total)), var + (total < 0))
                kept += 1
            total = 0
        self.terms.resize(kept)
        return 0

    def negate(self) -> cython.void:
        """Turns `sum <= 0` into its opposite."""
        _mirror(self)
        self.limit -= 1

    def at_most_literal(self) -> Literal:
        """`sum <= 0`, for at most one term."""
        if self.terms.empty():
            return guard_literal(ALWAYS ^ (self.limit < 0))
        term = self.terms[0]
        return at_most(plain(term.var), _clamp(_floor_div(self.limit, term.coefficient)))

    def equal_literal(self) -> Literal:
        """`sum = 0`, for at most one term."""
        if self.terms.empty():
            return guard_literal(ALWAYS ^ (self.limit != 0))
        term = self.terms[0]
        if self.limit % term.coefficient != 0:
            return guard_literal(ALWAYS ^ 1)
        return equals(plain(term.var), _clamp(self.limit // term.coefficient))

    def post_at_most(self, guard: Guard) -> cython.int:
        engine = self.engine
        self.limit = _floor_div(self.limit, _divide_terms(self))
        if guard == ALWAYS ^ 1 or _extreme(self, 0) <= self.limit:
            return 0
        if -_extreme(self, 1) > self.limit:
            engine.require(guard_literal(guard ^ 1))
        elif self.terms.size() == 1:
            engine.require_either(guard_literal(guard ^ 1), self.at_most_literal())
        elif _is_clause(self):
            engine.clauses.disjoin(guard_literal(guard ^ 1))
            for term in self.terms:
                engine.clauses.disjoin(at_most(plain(term.var), engine.domains.upper[term.var] - 1))
            engine.clauses.add(engine.domains)
        else:
            limit: i128 = self.limit
            self.loose_terms = self.terms
            _post_inequality(self, _tighten(self, guard) if self.tightens else guard)
            self.terms.swap(self.loose_terms)
            self.limit = limit
        return self.partitions.post_at_most(guard, self.terms, self.limit)

    def post_equal(self, guard: Guard, wants_domain: bool) -> cython.int:
        engine = self.engine
        if guard == ALWAYS ^ 1 or not _can_be_equal(self):
            engine.require(guard_literal(guard ^ 1))
        elif self.terms.size() <= 1:
            engine.require_either(guard_literal(guard ^ 1), self.equal_literal())
        elif _is_difference(self):
            post_equal(engine, guard, plain(self.terms[0].var), _rest_of_pair(self))
            self.partitions.forbid_tie(guard, self.terms, cython.cast(i64, self.limit))
        elif wants_domain and guard == ALWAYS and _suits_domain(self):
            post_domain_sum(engine, self.terms, cython.cast(i64, self.limit))
            for _ in range(2):
                self.partitions.post_at_most(guard, self.terms, self.limit)
                _mirror(self)
        else:
            for _ in range(2):
                self.post_at_most(guard)
                _mirror(self)
        return 0

    def post_not_equal(self, guard: Guard) -> cython.int:
        engine = self.engine
        if guard == ALWAYS ^ 1 or not _can_be_equal(self):
            return 0
        if not _is_difference(self):
            return post_sum_not_equal(engine, guard, self.terms, self.limit)
        x, y = plain(self.terms[0].var), _rest_of_pair(self)
        if guard == ALWAYS and self.disequalities is not None and self.disequalities.take(x, y):
            return 0
        return post_not_equal(engine, guard, x, y)


@cython.cfunc
@cython.exceptval(-1)
def _post_inequality(total: Sum, guard: Guard) -> cython.int:
    """Of two terms or more, which may or may not keep the limit."""
    engine, limit = total.engine, cython.cast(i64, total.limit)
    if _is_difference(total):
        total.differences.post(engine, guard, total.terms[0].var, total.terms[1].var, limit)
    elif not _is_narrow(total):
        post_wide_linear(engine, guard, total.terms, total.limit)
    elif _is_pseudo_boolean(total):
        post_pseudo_boolean(engine, guard, total.terms, limit)
    else:
        post_linear(engine, guard, total.terms, limit)
    return 0


@cython.cfunc
def _tighten(total: Sum, guard: Guard) -> Guard:
    """No coefficient need exceed the greatest excess over the limit. Returns the guard to use.

    A 0/1 variable whose coefficient reaches it switches the rest on, as in a big-M model.
    """
    d = total.engine.domains
    excess: i128 = _extreme(total, 0) - total.limit
    for index in range(total.terms.size()):
        term = total.terms[index]
        if term.coefficient < excess:
            continue
        is_bit: bool = d.upper[term.var & ~1] == 1 and d.upper[term.var | 1] == 0
        if guard == ALWAYS and is_bit and _is_difference_without(total, index):
            total.limit -= cython.cast(i128, term.coefficient) * d.upper[term.var]
            total.terms[index] = total.terms[2]
            total.terms.pop_back()
            return term.var ^ 1
        total.limit -= (term.coefficient - excess) * d.upper[term.var]
        total.terms[index].coefficient = cython.cast(i64, excess)
    return guard


@cython.cfunc
def _is_difference_without(total: Sum, index: i32) -> bool:
    if total.terms.size() != 3:
        return False
    return total.terms[(index + 1) % 3].coefficient == total.terms[(index + 2) % 3].coefficient == 1


@cython.cfunc
def _is_pseudo_boolean(total: Sum) -> bool:
    for term in total.terms:
        if total.engine.domains.width(term.var) != 1:
            return False
    return True


@cython.cfunc
def _precedes(a: Summand, b: Summand) -> bool:
    return a.var < b.var


@cython.cfunc
def _floor_div(dividend: i128, divisor: i64) -> i128:
    if divisor == 1:
        return dividend
    return dividend // divisor - (dividend % divisor < 0)


@cython.cfunc
def _clamp(value: i128) -> i64:
    """The nearest value that is at most one step outside every domain."""
    if value > MAX_VALUE:
        return MAX_VALUE + 1
    if value < -MAX_VALUE:
        return -MAX_VALUE - 1
    return cython.cast(i64, value)


@cython.cfunc
def _mirror(total: Sum) -> cython.void:
    for index in range(total.terms.size()):
        total.terms[index].var ^= 1
    total.limit = -total.limit


@cython.cfunc
def _common_divisor(total: Sum) -> i64:
    divisor: i64 = 0
    for term in total.terms:
        divisor = gcd(term.coefficient, divisor)
        if divisor == 1:
            break
    return max(divisor, 1)


@cython.cfunc
def _divide_terms(total: Sum) -> i64:
    """Divides the coefficients by their greatest common divisor, and returns it."""
    divisor = _common_divisor(total)
    if divisor > 1:
        for index in range(total.terms.size()):
            total.terms[index].coefficient //= divisor
    return divisor


@cython.cfunc
def _can_be_equal(total: Sum) -> bool:
    """If so, the equation is left in its lowest terms."""
    if total.limit % _common_divisor(total) != 0:
        return False
    total.limit = _floor_div(total.limit, _divide_terms(total))
    return -_extreme(total, 1) <= total.limit and total.limit <= _extreme(total, 0)


@cython.cfunc
def _extreme(total: Sum, side: i32) -> i128:
    """The greatest value of the terms' sum, or with side 1 of its negation."""
    value: i128 = 0
    for term in total.terms:
        value += cython.cast(i128, term.coefficient) * total.engine.domains.upper[term.var ^ side]
    return value


@cython.cfunc
def _is_clause(total: Sum) -> bool:
    """Whether the limit is kept as soon as any term is below its maximum."""
    excess: i128 = _extreme(total, 0) - total.limit
    for term in total.terms:
        if term.coefficient < excess:
            return False
    return True


@cython.cfunc
def _is_difference(total: Sum) -> bool:
    return total.terms.size() == 2 and total.terms[0].coefficient == total.terms[1].coefficient == 1


@cython.cfunc
def _rest_of_pair(total: Sum) -> View:
    return View(total.terms[1].var ^ 1, cython.cast(i64, total.limit))


@cython.cfunc
def _is_narrow(total: Sum) -> bool:
    d = total.engine.domains
    magnitude: f64 = abs(cython.cast(f64, total.limit))
    for term in total.terms:
        largest = max(abs(d.upper[term.var]), abs(d.upper[term.var ^ 1]))
        magnitude += cython.cast(f64, term.coefficient) * largest
    return magnitude < NARROW


@cython.cfunc
def _suits_domain(total: Sum) -> bool:
    return _is_narrow(total) and suits_domain_sum(total.engine.domains, total.terms)
