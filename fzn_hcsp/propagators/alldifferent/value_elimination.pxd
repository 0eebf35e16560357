from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport View
from fzn_hcsp.native cimport i32, i64, vector
from fzn_hcsp.propagators.alldifferent.types cimport Stretch

cdef i32 post_value_elimination(
    Engine engine, vector[View] items, vector[Stretch] excepted
) except -1
cdef i32 first_reaching(vector[Stretch]* stretches, i64 value) noexcept
cdef bint is_among(vector[Stretch]* stretches, i64 value) noexcept
