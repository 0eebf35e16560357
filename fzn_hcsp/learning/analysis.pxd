cimport cython

from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport Range, Var
from fzn_hcsp.learning.database cimport Database
from fzn_hcsp.learning.minimise cimport Minimiser
from fzn_hcsp.learning.nogood cimport Nogood
from fzn_hcsp.learning.types cimport Node
from fzn_hcsp.native cimport i32, vector


@cython.final
cdef class Analysis:
    cdef Engine engine
    cdef Domains domains
    cdef Database database
    cdef Nogood nogood
    cdef Minimiser minimiser
    cdef vector[Node] nodes
    cdef vector[Range] involved
    cdef vector[Range] clause
    cdef i32 conflict_level
    cdef i32 asserting_level
    cdef i32 glue
    cdef Var asserted
    cdef Var runner_up

    cdef int analyse(self, i32 floor) except -1
    cdef void learn(self) noexcept
