"""Watch lists that divide themselves by key, so that an event reads few watches but its own.

A list starts as one bucket. Its buckets follow the keys in use, never the domain's width.
"""

import cython
from cython.cimports.fzn_hcsp.engine.watch import Watch, WatchList, add_watch, bucket_at
from cython.cimports.fzn_hcsp.native import INFINITY, i64, vector

MAX_BUCKETS = cython.declare(i64, 1024)
CREDIT_PER_WATCH = cython.declare(i64, 8)  # keeps the cost of redrawing below that of reading


def redraw(watches: cython.pointer[WatchList]) -> cython.void:
    everything = cython.declare(vector[Watch])
    lowest: i64 = INFINITY
    highest: i64 = -INFINITY
    for index in range(watches.further.size() + 1):
        bucket = bucket_at(watches, index)
        for slot in range(bucket.size()):
            watch = bucket.data()[slot]
            everything.push_back(watch)
            lowest, highest = min(lowest, watch.key), max(highest, watch.key)
    watches.credit = CREDIT_PER_WATCH * (everything.size() + watches.further.size() + 8)
    if everything.empty():
        return
    watches.base = lowest
    watches.shift = 0
    while (highest - lowest) >> watches.shift >= min(2 * everything.size(), MAX_BUCKETS):
        watches.shift += 1
    watches.first.clear()
    watches.further.clear()
    watches.further.resize((highest - lowest) >> watches.shift)
    for watch in everything:
        add_watch(watches, watch)
