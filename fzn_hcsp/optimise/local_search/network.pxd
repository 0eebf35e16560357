cimport cython

from fzn_hcsp.model.flat_model cimport FlatModel, Solution
from fzn_hcsp.native cimport f64, i32, i64, vector
from fzn_hcsp.optimise.local_search.types cimport Gauge, Occurrence, Reading, Setting, ValueTally


@cython.final
cdef class Network:
    cdef FlatModel model
    cdef Solution current
    cdef bint is_whole
    cdef vector[Gauge] gauges
    cdef vector[vector[Occurrence]] scopes
    cdef vector[vector[Occurrence]] occurrences
    cdef vector[i32] definitions
    cdef vector[ValueTally] tallies
    cdef vector[i32] violated
    cdef i64 work
    cdef vector[Setting] undone
    cdef vector[i64] pending
    cdef vector[Reading] readings

    cdef void assign(self, i32 number, i64 value) noexcept
    cdef void enqueue(self, i32 index) noexcept
    cdef f64 settle(self) noexcept
    cdef void commit(self) noexcept
    cdef void undo(self) noexcept
