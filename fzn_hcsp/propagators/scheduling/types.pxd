# The records of the scheduling propagators. Header only.

from fzn_hcsp.engine.types cimport View
from fzn_hcsp.native cimport i32, i64

cdef struct Task:
    View start
    View duration
    View demand
    i64 weight  # its greatest demand
    i64 busy_from  # its compulsory part, as of the last profile
    i64 busy_until

# Of a profile: first a change of height, then the height until the next step.
cdef struct ProfileStep:
    i64 time
    i64 height

cdef enum Effect:  # of a full window on a task
    LATER, EARLIER, SHORTER, LIGHTER
    CAPACITY  # or on no task

cdef struct Window:  # where the profile left no room
    i64 first
    i64 end
    i32 task
    i32 effect

cdef struct Load:  # a task at its least duration and demand, with time running either way
    i64 earliest  # start
    i64 latest  # end
    i64 length
    i64 demand
    i64 busy_from_earliest  # the energy of all compulsory parts from that time on
    i64 busy_from_latest
    i32 task

cdef struct Job:  # a task at its least duration, with time running forwards or backwards
    View start
    i64 earliest  # start
    i64 latest  # end
    i64 length
    i32 task

cdef struct Ordering:  # `task` follows others, or they overload their window if it is NONE
    i64 window  # they start no earlier than this
    i64 first  # and those that bound the task no earlier than this
    i64 end  # they end by this; INFINITY if they start before the task can end
    i32 task
    i32 since  # the trail position whose bounds are meant
    bint is_backwards
