cimport cython

from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport Guard, Literal, Summand, View
from fzn_hcsp.native cimport f64, i64, i128, vector
from fzn_hcsp.posting.cliques cimport Disequalities
from fzn_hcsp.posting.partitions cimport Partitions
from fzn_hcsp.propagators.linear.differences cimport Differences


@cython.final
cdef class Sum:
    cdef Engine engine
    cdef Differences differences
    cdef Partitions partitions
    cdef Disequalities disequalities
    cdef bint tightens
    cdef vector[Summand] terms
    cdef vector[Summand] loose_terms
    cdef i128 limit
    cdef f64 magnitude

    cdef int know_distinct(self, vector[vector[View]] groups, str mode) except -1
    cdef void clear(self) noexcept
    cdef int add(self, i64 coefficient, View x) except -1
    cdef int collect(self) except -1
    cdef void negate(self) noexcept
    cdef Literal at_most_literal(self) noexcept
    cdef Literal equal_literal(self) noexcept
    cdef int post_at_most(self, Guard guard) except -1
    cdef int post_equal(self, Guard guard, bint wants_domain) except -1
    cdef int post_not_equal(self, Guard guard) except -1
