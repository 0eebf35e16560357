cimport cython

from fzn_hcsp.native cimport i64, u64

cdef extern from "Python.h":
    # For what can be part of no cycle. The collector would spend longer on a large model's
    # formulas than it takes to make them.
    void untrack "PyObject_GC_UnTrack"(object item)


@cython.final
cdef class Node:
    cdef readonly str op
    cdef readonly tuple children
    cdef readonly object data
    cdef u64 serial
    cdef i64 operand
    cdef i64 noted_by


cpdef Node number(object value)
