from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport Term
from fzn_hcsp.native cimport i64, vector

cdef bint suits_domain_sum(Domains d, vector[Term] terms) noexcept
cdef int post_domain_sum(Engine engine, vector[Term] terms, i64 total) except -1
