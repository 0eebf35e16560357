from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport View
from fzn_hcsp.native cimport i64

cdef int post_product(Engine engine, View x, View y, View z) except -1
cdef int post_power(Engine engine, View x, View y, View z) except -1
cdef i64 capped_product(i64 x, i64 y) noexcept
