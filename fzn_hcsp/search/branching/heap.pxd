cimport cython

from fzn_hcsp.native cimport f64, i32, vector


@cython.final
cdef class Heap:
    cdef vector[f64] scores
    cdef vector[i32] members
    cdef vector[i32] slots

    cdef void grow(self, i32 size) noexcept
    cdef void insert(self, i32 member) noexcept
    cdef void pop(self) noexcept
    cdef void raise_score(self, i32 member, f64 gain) noexcept
