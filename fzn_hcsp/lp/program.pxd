cimport cython

from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.types cimport NONE, Summand, Var, View
from fzn_hcsp.lp.exact_sum cimport ExactSum
from fzn_hcsp.lp.types cimport Resource, Row, Tour
from fzn_hcsp.native cimport f64, i8, i32, i64, vector


@cython.final
cdef class LinearProgram:
    cdef Domains domains
    cdef vector[Row] rows
    cdef Var cost
    cdef Row objective
    cdef vector[Var] columns
    cdef vector[i32] column_of
    cdef vector[i8] is_derived
    cdef vector[f64] values
    cdef vector[Tour] tours
    cdef vector[Resource] resources
    cdef i64 nonzeros

    cdef bint add_row(self, ExactSum total, bint is_equation, i32 kind) noexcept
    cdef void note_derived(self, Var var) noexcept
    cdef f64 activity(self, Row* row) noexcept
    cdef f64 efficacy(self, Row* row) noexcept

    cdef inline bint is_column(self, Var var) noexcept:
        return var >> 1 < self.column_of.size() and self.column_of[var >> 1] != NONE

    cdef inline f64 value_of(self, View x) noexcept:
        """A variable that is no column counts as at its lower bound."""
        return self.values[x.var] + x.offset if self.is_column(x.var) else self.domains.lb(x)

cdef void set_norm(Row* row) noexcept
