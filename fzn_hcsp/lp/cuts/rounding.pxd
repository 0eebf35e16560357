from fzn_hcsp.lp.cuts.separator cimport Separator
from fzn_hcsp.lp.exact_sum cimport ExactSum
from fzn_hcsp.lp.types cimport Multiple, Shifted
from fzn_hcsp.native cimport i64, i128, vector


cdef class Rounding(Separator):
    cdef vector[Multiple] multiples
    cdef ExactSum base
    cdef vector[Shifted] terms
    cdef i128 total

    cdef bint aggregate(self) noexcept
    cdef i64 best_divisor(self) noexcept
    cdef bint round_by(self, i64 divisor) noexcept
