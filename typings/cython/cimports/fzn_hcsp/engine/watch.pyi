from dataclasses import dataclass

from cython.cimports.fzn_hcsp.native import vector

@dataclass
class Watch:
    key: int
    clause: int
    blocker: int

@dataclass
class WatchList:
    buckets: vector[vector[Watch]]
    base: int
    shift: int
    credit: int

def on_bound(var: int) -> int: ...
def on_removal(var: int) -> int: ...
def on_fixing(var: int) -> int: ...
def key_of(value: int) -> int: ...
def bucket_of(watches: WatchList, key: int) -> int: ...
def add_watch(watches: WatchList, watch: Watch) -> None: ...
