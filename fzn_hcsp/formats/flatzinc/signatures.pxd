cimport cython

from fzn_hcsp.formats.flatzinc.symbol_table cimport SymbolTable
from fzn_hcsp.formats.flatzinc.types cimport Builtin
from fzn_hcsp.native cimport i32, vector


@cython.final
cdef class Signatures:
    cdef SymbolTable names
    cdef vector[Builtin] builtins
    cdef vector[i32] first_overload

    cdef void add(self, str name, list[str] parameters, i32 relation, i32 mode, bint control) except *
    cdef bint knows(self, i32 name) noexcept
    cdef i32 find(self, i32 name, i32 arity, i32 line) except -1
    cdef list arities(self, i32 name)
