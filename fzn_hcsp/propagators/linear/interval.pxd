from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.propagator cimport Propagator
from fzn_hcsp.engine.types cimport Guard, IntervalTerm
from fzn_hcsp.native cimport i32

cdef Propagator post_interval(Engine engine, Guard guard, IntervalTerm interval)
cdef void explain_interval(Domains d, IntervalTerm interval, i32 at) noexcept
