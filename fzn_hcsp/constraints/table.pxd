from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport View
from fzn_hcsp.native cimport i64, vector

cdef int post_table(Engine engine, vector[View] xs, vector[i64] rows) except -1
cdef vector[i64] narrow_table(Engine engine, vector[View] xs, vector[i64] rows) noexcept
