cimport cython

from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport Range
from fzn_hcsp.learning.database cimport Database
from fzn_hcsp.learning.inference cimport Inference
from fzn_hcsp.learning.lesson cimport Lesson
from fzn_hcsp.learning.minimise cimport Minimiser
from fzn_hcsp.learning.nogood cimport Nogood
from fzn_hcsp.learning.steering cimport Steering
from fzn_hcsp.learning.types cimport Journal, Node
from fzn_hcsp.native cimport i32, vector


@cython.final
cdef class Analysis:
    cdef Engine engine
    cdef Domains domains
    cdef Database database
    cdef Nogood nogood
    cdef Inference inference
    cdef Minimiser minimiser
    cdef Steering steering
    cdef Lesson lesson
    cdef vector[Range] involved
    cdef Journal journal
    cdef bint combines
    cdef bint is_combining
    cdef vector[Node] nodes

    cdef int analyse(self, i32 floor) except -1
