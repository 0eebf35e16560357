# The records of the search. Header only.

from fzn_hcsp.native cimport f64, i32, i64

cdef enum Selection:  # in the order of `plan.VARIABLE_SELECTIONS`
    INPUT_ORDER, FIRST_FAIL, ANTI_FIRST_FAIL, SMALLEST, LARGEST
    OCCURRENCE, MOST_CONSTRAINED, MAX_REGRET, DOM_W_DEG, IMPACT

cdef enum ValueChoice:  # in the order of `plan.VALUE_CHOICES`
    MIN, MAX, MIDDLE, MEDIAN, RANDOM, SPLIT, REVERSE_SPLIT, SPLIT_RANDOM, INTERVAL
    NOT_MIN, NOT_MAX, NOT_MEDIAN, NOT_RANDOM

cdef struct Stage:  # a phase, whose variables end before `end`
    i32 end
    i32 selection
    i32 choice

cdef struct Branch:  # one search of a `priority_search`: the items first..end
    i32 first
    i32 end
    i32 selector  # the item that it is ranked by

cdef struct PriorityGroup:  # a `priority_search`: the branches first..end
    i32 first
    i32 end
    i32 selection
    i64 current  # trailed: the branch being searched, or NONE

cdef enum Outcome:  # of a stretch of search
    PAUSED  # its budget is spent
    SOLVED  # every variable is fixed
    REFUTED  # the assumptions cannot all hold
    EXHAUSTED  # nothing more is to be found, whatever is assumed

cdef enum Pick:  # the variables that a neighbourhood frees
    SCATTERED  # any
    ADJACENT  # runs of them, in the model's order
    CLOSE_IN_VALUE  # such as the tasks of a period
    EQUAL_IN_VALUE  # such as the items of some bins
    CONNECTED  # by constraints
    COSTLY  # connected to a term of the objective, which has to improve

cdef enum Keep:  # what a neighbourhood keeps of the other variables
    VALUES
    ORDER  # the precedences between them that the model has a Boolean for

cdef struct Arm:  # a kind of neighbourhood
    i32 pick
    i32 keep
    bint is_soft  # what cannot be kept is freed too
    f64 share  # of the variables to free
    f64 step  # the factor by which that next changes
    f64 gain  # its recent successes
    f64 cost  # and the work that they took

cdef struct Ranked:
    i64 key
    i32 number
