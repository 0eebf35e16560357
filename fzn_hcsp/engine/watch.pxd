# Watches, and where they are kept. Header only.

from fzn_hcsp.engine.packed cimport MAX_INLINE, Packed
from fzn_hcsp.engine.types cimport Var
from fzn_hcsp.native cimport i32, i64, vector

cdef struct Watch:
    i32 key  # the value whose event wakes the clause
    i32 clause  # twice the clause, plus 1 if the blocker is its only other literal
    Packed blocker  # implies another literal: while it holds, the clause need not be read

cdef struct WatchList:  # the watches of one event of one variable, in buckets by key
    vector[vector[Watch]] buckets
    i32 base  # the least key of bucket 0; the outer buckets also take keys beyond them
    i32 shift  # a bucket spans 2**shift keys
    i64 credit  # watches that may yet be read in vain before the buckets are redrawn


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
    return min(max(key - watches.base, 0) >> watches.shift, watches.buckets.size() - 1)


cdef inline void add_watch(WatchList* watches, Watch watch) noexcept:
    if watches.buckets.empty():
        watches.buckets.resize(1)
    watches.buckets[bucket_of(watches, watch.key)].push_back(watch)
