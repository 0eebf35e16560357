from fzn_hcsp.engine.types cimport Var
from fzn_hcsp.lp.program cimport LinearProgram
from fzn_hcsp.posting.variables cimport Variables

cdef LinearProgram relax(Variables variables, Var cost)
