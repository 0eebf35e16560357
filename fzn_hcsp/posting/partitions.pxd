cimport cython

from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport Guard, Summand, View
from fzn_hcsp.native cimport i32, i64, i128, vector
from fzn_hcsp.propagators.linear.distinct_types cimport Member, Membership, Partition


@cython.final
cdef class Partitions:
    cdef Engine engine
    cdef bint is_automatic
    cdef vector[vector[Membership]] memberships
    cdef vector[Summand] terms
    cdef vector[Membership] hits
    cdef vector[i32] placed
    cdef vector[Member] members
    cdef vector[Partition] parts

    cdef int index(self, vector[vector[View]] groups, bint is_automatic) except -1
    cdef int post_at_most(self, Guard guard, vector[Summand] terms, i128 limit) except -1
    cdef void forbid_tie(self, Guard guard, vector[Summand] terms, i64 total) noexcept
