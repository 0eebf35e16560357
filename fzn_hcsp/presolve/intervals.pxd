# Intervals of integers, held in doubles so that nothing overflows. Header only.
#
# Each end is a whole number or infinite: exact below 2^53, and rounded outward above. A lower end
# is never +inf and an upper end never -inf, so no sum is NaN.

from libc.math cimport ceil, fabs, floor, nextafter

from fzn_hcsp.native cimport f64, i64

cdef extern from "<cmath>":
    const f64 UNBOUNDED "HUGE_VAL"
    const f64 EXACT_BELOW "0x1p53"

cdef struct Interval:
    f64 lo
    f64 hi


cdef inline f64 round_down(f64 result) noexcept:
    return result if fabs(result) < EXACT_BELOW else nextafter(result, -UNBOUNDED)


cdef inline f64 round_up(f64 result) noexcept:
    return -round_down(-result)


cdef inline Interval enclose(i64 value) noexcept:
    cdef f64 nearest = value
    if <i64>nearest == value:
        return Interval(nearest, nearest)
    return Interval(round_down(nearest), round_up(nearest))


cdef inline f64 magnitude(Interval x) noexcept:
    return max(fabs(x.lo), fabs(x.hi))


cdef inline Interval hull(Interval x, Interval y) noexcept:
    return Interval(min(x.lo, y.lo), max(x.hi, y.hi))


cdef inline Interval negate(Interval x) noexcept:
    return Interval(-x.hi, -x.lo)


cdef inline Interval add(Interval x, Interval y) noexcept:
    return Interval(round_down(x.lo + y.lo), round_up(x.hi + y.hi))


cdef inline Interval subtract(Interval x, Interval y) noexcept:
    return add(x, negate(y))


cdef inline f64 corner(f64 a, f64 b) noexcept:
    """A product in which zero beats infinity."""
    return 0 if a == 0 or b == 0 else a * b


cdef inline Interval multiply(Interval x, Interval y) noexcept:
    cdef f64 a = corner(x.lo, y.lo), b = corner(x.lo, y.hi)
    cdef f64 c = corner(x.hi, y.lo), d = corner(x.hi, y.hi)
    return Interval(round_down(min(a, b, c, d)), round_up(max(a, b, c, d)))


cdef inline Interval divide(Interval product, Interval factor) noexcept:
    """The integers q with q * f in `product` for some f in `factor`, which excludes 0."""
    if factor.lo <= 0:
        product, factor = negate(product), negate(factor)
    if not 0 < factor.lo <= factor.hi:  # empty, so there is no solution to keep
        return Interval(1, 0)
    cdef f64 lo = product.lo / (factor.hi if product.lo > 0 else factor.lo)
    cdef f64 hi = product.hi / (factor.hi if product.hi < 0 else factor.lo)
    # A rounded quotient may reach an integer that doubles hold exactly, but never passes one.
    return Interval(round_down(ceil(lo)), round_up(floor(hi)))


cdef inline f64 power_above(f64 base, f64 exponent) noexcept:
    """An upper bound on |b^e| for |b| <= base and e <= exponent."""
    cdef f64 power = 1
    while base > 1 and exponent > 0 and power < UNBOUNDED:  # overflows within 1024 steps
        power = round_up(power * base)
        exponent -= 1
    return power
