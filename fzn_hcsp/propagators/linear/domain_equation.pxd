from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport Summand
from fzn_hcsp.native cimport i64, vector

cdef bint suits_domain_sum(Domains d, vector[Summand] summands) noexcept
cdef int post_domain_sum(Engine engine, vector[Summand] summands, i64 total) except -1
