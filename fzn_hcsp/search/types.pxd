# The records of the search. Header only.

from fzn_hcsp.native cimport i32, i64, u64

cdef enum Selection:  # in the order of `plan.VARIABLE_SELECTIONS`
    INPUT_ORDER, FIRST_FAIL, ANTI_FIRST_FAIL, SMALLEST, LARGEST
    OCCURRENCE, MOST_CONSTRAINED, MAX_REGRET, DOM_W_DEG, IMPACT

cdef enum Choice:  # in the order of `plan.VALUE_CHOICES`
    MIN, MAX, MIDDLE, MEDIAN, RANDOM, SPLIT, REVERSE_SPLIT, SPLIT_RANDOM, INTERVAL
    NOT_MIN, NOT_MAX, NOT_MEDIAN, NOT_RANDOM

cdef struct Stage:  # a phase, whose variables end before `end`
    i32 end
    i32 selection
    i32 choice


cdef inline i64 random_below(u64* state, i64 limit) noexcept:
    """SplitMix64."""
    state[0] += 0x9E3779B97F4A7C15ULL
    cdef u64 bits = (state[0] ^ (state[0] >> 30)) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL
    return (bits ^ (bits >> 31)) % <u64>limit
