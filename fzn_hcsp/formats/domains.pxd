from fzn_hcsp.model.model cimport Model
from fzn_hcsp.model.types cimport Operand, Span, Variable


cdef Variable domain_of(Model model, Span ranges) noexcept
cdef void restrict(Model model, Operand operand, Variable domain) noexcept
