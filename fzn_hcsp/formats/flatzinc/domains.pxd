from fzn_hcsp.model.flat_model cimport FlatModel
from fzn_hcsp.model.types cimport Operand, Span, Variable


cdef Variable domain_of(FlatModel model, Span ranges) noexcept
cdef void restrict(FlatModel model, Operand operand, Variable domain) noexcept
