cimport cython

from fzn_hcsp.lp.encoder cimport Encoder
from fzn_hcsp.lp.row_writer cimport RowWriter
from fzn_hcsp.lp.types cimport Affine
from fzn_hcsp.native cimport vector


@cython.final
cdef class GlobalRelaxation:
    cdef RowWriter writer
    cdef Encoder encoder
    cdef vector[Affine] parents

    cdef int relax_all(self) except -1
    cdef int relax_disequalities(self) except -1
