from fzn_hcsp.model.flat_model cimport FlatModel
from fzn_hcsp.model.types cimport FlatConstraint, Relation
from fzn_hcsp.native cimport i32

cpdef object row_of(i32 relation)
cdef object module_of(i32 relation)
cdef str fault_of_shape(FlatModel model, FlatConstraint* c)


cdef inline bint is_global(i32 relation) noexcept:
    """The rows of the registry are numbered on from the last builtin."""
    return relation > Relation.SET_IN
