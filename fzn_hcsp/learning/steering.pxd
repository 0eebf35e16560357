cimport cython

from fzn_hcsp.native cimport i64, vector


@cython.final
cdef class Steering:
    cdef i64 credit
    cdef i64 steps_seen
    cdef vector[i64] funds

    cdef bint may_combine(self, i64 steps) noexcept
    cdef bint may_keep(self, bint is_link) noexcept
    cdef void note_kept(self, bint is_link) noexcept
    cdef void note_use(self, bint is_link) noexcept
