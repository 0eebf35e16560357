"""Short learned clauses, on their way to and from searches that number their variables alike.

A clause is packed as its sender's fingerprint, its glue, its number of ranges, and each range's
variable and ends.
"""

import cython
from cython.cimports.fzn_hcsp.engine.types import Range, Var
from cython.cimports.fzn_hcsp.learning.database import Database
from cython.cimports.fzn_hcsp.learning.learned_constraint import LearnedConstraint
from cython.cimports.fzn_hcsp.native import Words, as_bytes, i32, i64, vector

from fzn_hcsp.model.errors import InternalError

MAX_GLUE = cython.declare(i32, 6)
MAX_RANGES = cython.declare(i32, 40)
MAX_WAITING = cython.declare(i32, 1000000)  # words; a search that never restarts takes none in


@cython.cclass
class Exchange:
    database: Database
    model_end: Var
    fingerprint: i64  # of the numbering
    outbox: vector[i64]
    inbox: vector[i64]

    def __init__(self, database: Database, model_end: Var, fingerprint: i64) -> None:
        self.database, self.model_end, self.fingerprint = database, model_end, fingerprint

    def offer(self, learned: LearnedConstraint) -> cython.void:
        """Terms, and the variables made since loading, mean nothing to another search."""
        if (
            learned.inference.count > 0
            or learned.glue > MAX_GLUE
            or learned.clause.size() > MAX_RANGES
        ):
            return
        for values in learned.clause:
            if values.var >= self.model_end:
                return
        self.outbox.push_back(self.fingerprint)
        self.outbox.push_back(learned.glue)
        self.outbox.push_back(learned.clause.size())
        for values in learned.clause:
            self.outbox.push_back(values.var)
            self.outbox.push_back(values.lo)
            self.outbox.push_back(values.hi)

    def take_in(self) -> cython.void:
        """At the root."""
        clauses = self.database.engine.clauses
        start: i32 = 0
        while start < self.inbox.size():
            end = start + 3 + 3 * self.inbox[start + 2]
            for at in range(start + 3, end, 3):
                clauses.draft.push_back(
                    Range(self.inbox[at], self.inbox[at + 1], self.inbox[at + 2])
                )
            self.database.adopt_draft(self.inbox[start + 1] + 1)
            start = end
        self.inbox.clear()

    def send(self) -> bytes:
        packed = as_bytes(cython.address(self.outbox))
        self.outbox.clear()
        return packed

    def receive(self, packed: bytes) -> cython.int:
        words = cython.cast(Words, cython.cast(cython.p_char, packed))
        size: i64 = len(packed) // cython.sizeof(i64)
        start: i64 = 0
        while start < size:
            if words[start] != self.fingerprint:
                raise InternalError("processes that share clauses number their variables apart")
            start += 3 + 3 * words[start + 2]
        if self.inbox.size() < MAX_WAITING:
            for index in range(size):
                self.inbox.push_back(words[index])
        return 0
