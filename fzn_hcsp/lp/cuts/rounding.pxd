from fzn_hcsp.lp.cuts.separator cimport Separator
from fzn_hcsp.lp.exact_sum cimport ExactSum
from fzn_hcsp.lp.types cimport Multiple, Shifted
from fzn_hcsp.native cimport i128, vector


cdef class Rounding(Separator):
    cdef vector[Multiple] multiples
    cdef ExactSum base
    cdef vector[Shifted] terms
    cdef i128 total

    cdef bint aggregate(self) noexcept
    cdef bint offer_rounded(self) noexcept
