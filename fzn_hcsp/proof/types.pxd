# The checker's records. Header only.

from fzn_hcsp.model.types cimport Operand
from fzn_hcsp.native cimport i32, i64, i128, u64, vector

cdef enum Test:  # a test's opposite differs from it in the last bit
    AT_LEAST, AT_MOST, EQUAL, UNEQUAL, INSIDE, OUTSIDE

cdef struct Atom:
    Operand subject
    i64 value
    i32 test
    i64 last  # INSIDE and OUTSIDE are about value..last

cdef enum Line:
    END, INFERENCE, NOGOOD, UNSATISFIABLE, BOUND

cdef enum Verdict:
    REFUTED, SATISFIED, UNDECIDED

cdef struct Conjunction:  # atoms that cannot all hold, as a run of a block of atom numbers
    i64 step
    i32 block
    i32 start
    i32 size

cdef struct Undo:  # the bounds that a variable had, and where it got a hole, or -1
    i64 lo
    i64 hi
    i32 number
    i32 hole

cdef struct Case:  # the values of x above `middle`, to try with the trail back at `mark`
    Operand x
    i64 middle
    i32 mark

cdef struct MatchedValue:  # a variable's part in a matching
    i64 value
    i32 visited_in  # the last search that came to it
    i32 wanted_by  # the variable that this search came from

cdef struct Piece:  # empty if lo > hi
    i64 lo
    i64 hi

cdef struct WeightedOperand:
    i128 weight
    Operand subject

cdef struct LeastTask:  # a task at its least duration and demand
    Operand start
    i64 earliest
    i64 latest
    i64 length
    i64 demand

cdef struct UsageLevel:  # of a resource's use, from this time on
    i64 time
    i64 height

cdef struct IndexSlot:
    i64 key
    i32 item  # -1 while the slot is free


cdef inline Atom opposite(Atom atom) noexcept:
    cdef i64 step = (atom.test == Test.AT_MOST) - (atom.test == Test.AT_LEAST)
    return Atom(atom.subject, atom.value + step, atom.test ^ 1, atom.last)


cdef inline IndexSlot* slot_of(vector[IndexSlot]* table, i64 key) noexcept:
    """The key's slot in a hash table that is never full, or the free one where it belongs."""
    cdef u64 scattered = (<u64>key * 0x9E3779B97F4A7C15ULL) >> 32
    cdef i32 place = (scattered * table.size()) >> 32
    cdef IndexSlot* slots = table.data()
    while slots[place].item >= 0 and slots[place].key != key:
        place = place + 1 if place + 1 < table.size() else 0
    return slots + place
