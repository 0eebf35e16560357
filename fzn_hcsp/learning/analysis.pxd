cimport cython

from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport Range
from fzn_hcsp.learning.budgets cimport LearningBudgets
from fzn_hcsp.learning.database cimport Database
from fzn_hcsp.learning.inference cimport Inference
from fzn_hcsp.learning.learned_constraint cimport LearnedConstraint
from fzn_hcsp.learning.minimisation cimport Minimiser
from fzn_hcsp.learning.nogood cimport Nogood
from fzn_hcsp.learning.types cimport ConflictNode, Journal
from fzn_hcsp.native cimport i32, vector


@cython.final
cdef class Analysis:
    cdef Engine engine
    cdef Domains domains
    cdef Database database
    cdef Nogood nogood
    cdef Inference inference
    cdef Minimiser minimiser
    cdef LearningBudgets budgets
    cdef LearnedConstraint learned
    cdef vector[Range] involved
    cdef Journal journal
    cdef bint combines
    cdef bint is_combining
    cdef vector[ConflictNode] nodes

    cdef int analyse(self, i32 floor) except -1
