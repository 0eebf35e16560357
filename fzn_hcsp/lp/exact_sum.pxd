cimport cython

from fzn_hcsp.engine.trail cimport Trail
from fzn_hcsp.engine.types cimport Summand, Var, View
from fzn_hcsp.lp.types cimport Row
from fzn_hcsp.native cimport i8, i32, i64, i128, vector


@cython.final
cdef class ExactSum:
    cdef Trail trail
    cdef vector[i128] coefficients
    cdef vector[i8] is_listed
    cdef vector[i32] numbers
    cdef i128 constant

    cdef void clear(self) noexcept
    cdef void add_row(self, i64 factor, Row* row) noexcept
    cdef void add_excess(self, i64 factor, Row* row, i64 end) noexcept
    cdef void negate(self) noexcept
    cdef i128 greatest(self) noexcept
    cdef bint write(self, vector[Summand]* summands) noexcept

    cdef inline void add(self, i128 coefficient, Var var) noexcept:
        if self.trail.root_upper[var] == -self.trail.root_upper[var ^ 1]:
            self.constant += coefficient * self.trail.root_upper[var]
            return
        if var >> 1 >= self.coefficients.size():
            self.coefficients.resize(self.trail.upper.size() >> 1)
            self.is_listed.resize(self.trail.upper.size() >> 1)
        if not self.is_listed[var >> 1]:
            self.is_listed[var >> 1] = True
            self.numbers.push_back(var >> 1)
        self.coefficients[var >> 1] += coefficient * (1 - 2 * (var & 1))

    cdef inline void add_view(self, i128 coefficient, View x) noexcept:
        self.constant += coefficient * x.offset
        self.add(coefficient, x.var)
