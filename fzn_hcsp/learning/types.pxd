# The records of conflict analysis. Header only.

from fzn_hcsp.engine.types cimport Range, Reason, Term, Var
from fzn_hcsp.native cimport f64, i32, i64, vector

# A fact, at the earliest change that made it true. With `hi` at INFINITY it is a bound.
cdef struct ConflictNode:
    i64 lo
    i64 hi
    Var var  # that change's
    i32 position

cdef struct InnerFact:  # a fact that is no bound, in the list of its position
    i64 lo
    i64 hi
    i32 next

cdef struct Learned:
    f64 activity
    i32 clause
    i32 glue  # the fewest levels that it has joined, when it was learned or used
    i64 step  # its nogood in the proof, if one is being written
    i32 used_in  # the number of reductions when a conflict last used it
    bint is_general

cdef struct JournalEntry:  # an explanation: its premises are first..end - 1 of the journal's
    Range fact
    Reason reason
    i32 first
    i32 end

cdef struct Journal:  # the explanations behind one learned constraint, kept only for a proof
    bint is_kept
    vector[JournalEntry] resolved  # the failure, and then back along the trail
    vector[JournalEntry] implied  # by minimisation; each after those that it leans on
    vector[Range] premises

cdef enum Rule:  # of Table 1
    NO_RULE, R1, R2, R3, R4, R5, R6, R7, R8, R9

cdef struct Disjunct:  # a term of Cons
    Term term
    i32 since  # its node: the change that made it false
    i32 steps  # the rules that went into it

cdef struct StoredTerm:  # a learned term and its hidden variable
    Term term
    Var var
    i32 propagator  # its number; NONE while `var` is free
    i32 difference  # its index among the learned differences, or NONE
    bint is_mentioned  # scratch
    bint was_used  # by conflict analysis, since the last collection


cdef inline JournalEntry enter(
    Journal* journal, Range fact, Reason reason, vector[Range]* premises
) noexcept:
    cdef i32 first = journal.premises.size()
    for index in range(premises.size()):
        journal.premises.push_back(premises.data()[index])
    return JournalEntry(fact, reason, first, journal.premises.size())
