# Watches, and where they are kept. Header only.

from fzn_hcsp.engine.packed cimport MAX_INLINE, Packed
from fzn_hcsp.engine.types cimport Var
from fzn_hcsp.native cimport i32, i64, u64, vector

cdef struct Watch:
    i32 key  # the value whose event wakes the clause, or the mask whose values must all go
    i32 clause  # twice the clause, plus 1 if the blocker is its only other literal
    Packed blocker  # implies another literal: while it holds, the clause need not be read

cdef struct WatchList:  # the watches of one event of one variable, in buckets by key
    vector[Watch] first  # bucket 0, which most lists never outgrow
    vector[vector[Watch]] further
    i32 base  # the least key of bucket 0; the outer buckets also take keys beyond them
    i32 shift  # a bucket spans 2**shift keys
    i64 credit  # watches that may yet be read in vain before the buckets are redrawn

cdef struct ValueWatches:  # of one variable, beside its lists
    vector[Watch] masks
    u64 read_with  # its values when they were last read
    i64 read_in  # and the epoch
    bint has_keys  # a watch has been on its removals or its fixing


# A variable has four events, and a list for each. Subscriptions are numbered likewise.
cdef inline i32 on_bound(Var var) noexcept:
    return var * 2


cdef inline i32 on_removal(Var var) noexcept:
    return (var & ~1) * 2 + 1


cdef inline i32 on_fixing(Var var) noexcept:
    return (var | 1) * 2 + 1


cdef inline i32 key_of(i64 value) noexcept:
    return min(max(value, -MAX_INLINE - 1), MAX_INLINE + 1)


cdef inline i32 bucket_of(WatchList* watches, i64 key) noexcept:
    return min(max(key - watches.base, 0) >> watches.shift, watches.further.size())


cdef inline vector[Watch]* bucket_at(WatchList* watches, i32 index) noexcept:
    return &watches.further[index - 1] if index else &watches.first


cdef inline void add_watch(WatchList* watches, Watch watch) noexcept:
    if watches.further.empty():
        watches.first.push_back(watch)
    else:
        bucket_at(watches, bucket_of(watches, watch.key)).push_back(watch)
