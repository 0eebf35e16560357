# Membership in a model's sets and domains. Header only.

from fzn_hcsp.model.flat_model cimport FlatModel
from fzn_hcsp.model.types cimport Span, Variable, payload
from fzn_hcsp.native cimport i32, i64


cdef inline bint in_set(FlatModel model, Span ranges, i64 value) noexcept:
    cdef i32 count = ranges.size // 2
    cdef i32 first = 0, last = count, middle
    while first < last:  # find the first range that does not end below the value
        middle = (first + last) // 2
        if payload(model.item(ranges, 2 * middle + 1)) < value:
            first = middle + 1
        else:
            last = middle
    return first < count and payload(model.item(ranges, 2 * first)) <= value


cdef inline bint in_domain(FlatModel model, Variable domain, i64 value) noexcept:
    if not domain.lo <= value <= domain.hi:
        return False
    return domain.ranges.size == 0 or in_set(model, domain.ranges, value)
