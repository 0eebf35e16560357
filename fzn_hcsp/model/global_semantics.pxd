from fzn_hcsp.native cimport i64, vector

cdef bint fits_capacity(vector[i64] starts, vector[i64] durations, vector[i64] demands, i64 capacity) noexcept
cdef bint are_disjoint(vector[i64] starts, vector[i64] durations) noexcept
cdef bint is_row(vector[i64] values, vector[i64] rows) noexcept
cdef bint is_run(vector[i64] word, vector[i64] states, i64 symbols, vector[i64] transitions) noexcept
cdef bint is_tour(vector[i64] successors, i64 first, bint may_skip) noexcept
cdef bint are_inverse(vector[i64] f, vector[i64] g, i64 first_of_f, i64 first_of_g) noexcept
cdef bint comes_first(i64 earlier, i64 later, vector[i64] values) noexcept
cdef bint is_lex_less(vector[i64] xs, vector[i64] ys) noexcept
