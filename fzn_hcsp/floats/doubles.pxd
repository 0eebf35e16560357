# The C vocabulary and the records of this package's compiled modules. Header only.

from fzn_hcsp.native cimport f64, i32, vector

cdef extern from "<cmath>" namespace "std":
    f64 ceil(f64)
    f64 fabs(f64)
    f64 floor(f64)
    f64 sqrt(f64)

cdef struct Ceiling:  # a signed column is at most `limit + rise * integer`
    i32 integer  # a column, or -1 in a plain bound
    f64 limit
    f64 rise

cdef struct Clearance:  # a term of a sum: how far a signed column or a row is from its end
    i32 bound  # the signed column, or -1
    i32 row  # or -1
    Ceiling ceiling
    f64 coefficient
    f64 value


cdef inline vector[f64] doubles_in(bytes packed):
    cdef vector[f64] doubles
    for index in range(len(packed) // sizeof(f64)):
        doubles.push_back((<f64*><char*>packed)[index])
    return doubles
