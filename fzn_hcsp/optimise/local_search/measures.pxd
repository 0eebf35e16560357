from fzn_hcsp.model.flat_model cimport FlatModel, Solution
from fzn_hcsp.model.types cimport FlatConstraint, Operand
from fzn_hcsp.native cimport i64, vector
from fzn_hcsp.optimise.local_search.types cimport Gauge, Occurrence

cdef Gauge gauge_of(FlatModel model, FlatConstraint* c, vector[Occurrence]* scope) noexcept
cdef Operand result_of(FlatModel model, FlatConstraint* c) noexcept
cdef i64 function_value(FlatModel model, FlatConstraint* c, Solution values) noexcept
cdef i64 distance(FlatModel model, FlatConstraint* c, Gauge* gauge, Solution values) noexcept
