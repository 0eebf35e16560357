"""One cycle through every node that is not its own successor; such a node is a *member*.

Circuit is the case in which all are members at the root.
"""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import NEVER, NONE, Range, Reason, View, seen_by
from cython.cimports.fzn_hcsp.native import i8, i32, i64, vector
from cython.cimports.fzn_hcsp.propagators.budgeting import Budgeted


def post_tour(engine: Engine, successors: vector[View]) -> cython.int:
    """Nodes count from 0. The successors are in range, and value elimination keeps them apart."""
    chains: Chains = Chains.__new__(Chains)
    reach: Reach = Reach.__new__(Reach)
    chains.priority, reach.priority, reach.is_budgeted = 1, 2, True
    chains.successors = successors
    reach.successors = successors
    for node in range(successors.size()):
        engine.watch_fixing(chains, successors[node].var, NONE)
        engine.watch_domain(reach, successors[node].var, 0)
        if engine.domains.has(successors[node], node):
            engine.watch_domain(chains, successors[node].var, node)
        reach.nodes.push_back(node)
    chains.is_member.resize(successors.size())
    engine.add(chains)
    return engine.add(reach)


@cython.cfunc
def _leave_out(d: Domains, successor: View, node: i32, reason: Reason) -> cython.void:
    if not d.has(successor, node):
        d.fail(reason)
        return
    d.set_lb(successor, node, reason)
    d.set_ub(successor, node, reason)


@cython.final
@cython.cclass
class Chains(Propagator):
    """A path of fixed arcs may not close while a member is outside it; a cycle leaves all out.

    A reason's data is twice the last node of a path, or twice a node of a cycle plus 1.
    """

    successors: vector[View]
    # Scratch:
    is_member: vector[i8]
    following: vector[i32]  # the fixed successor of a member, or NONE
    is_entered: vector[i8]
    is_visited: vector[i8]

    @cython.cfunc
    def notify(self, d: Domains, tag: i64, amount: i64) -> bool:
        return tag == NONE or not d.has(self.successors[tag], tag)

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        members = self._read_arcs(d)
        for node in range(self.successors.size()):
            if self.following[node] != NONE and not self.is_entered[node]:
                self._keep_open(d, node, members)
        for node in range(self.successors.size()):
            if self.following[node] != NONE and not self.is_visited[node]:
                self._leave_others_out(d, node)
                return

    @cython.cfunc
    def _read_arcs(self, d: Domains) -> i32:
        """Returns the number of members."""
        count = self.successors.size()
        self.following.assign(count, NONE)
        self.is_entered.assign(count, False)
        self.is_visited.assign(count, False)
        members: i32 = 0
        for node in range(count):
            x = self.successors[node]
            self.is_member[node] = not d.has(x, node)
            members += self.is_member[node]
            if self.is_member[node] and d.is_fixed(x):
                self.following[node] = d.ub(x)
                self.is_entered[d.ub(x)] = True
        return members

    @cython.cfunc
    def _keep_open(self, d: Domains, first: i32, members: i32) -> cython.void:
        node = first
        while self.following[node] != NONE and not self.is_visited[node]:
            self.is_visited[node] = True
            members -= 1
            node = self.following[node]
        if members > self.is_member[node] and self.following[node] == NONE:
            d.remove(self.successors[node], first, self.reason(2 * node))

    @cython.cfunc
    def _leave_others_out(self, d: Domains, first: i32) -> cython.void:
        self.is_visited.assign(self.successors.size(), False)
        node = first
        while not self.is_visited[node]:
            self.is_visited[node] = True
            node = self.following[node]
        for node in range(self.successors.size()):
            if not self.is_visited[node] and not d.failed:
                _leave_out(d, self.successors[node], node, self.reason(2 * first + 1))

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        last = data >> 1
        node = last if data & 1 else seen_by(self.successors[last], fact).lo
        self.is_visited.assign(self.successors.size(), False)
        self.is_visited[last] = not data & 1
        while not self.is_visited[node]:
            self.is_visited[node] = True
            d.because_fixed(self.successors[node])
            node = d.ub(self.successors[node])
        if not data & 1 or fact.var <= 1:
            self._explain_member_outside(d, at)

    @cython.cfunc
    def _explain_member_outside(self, d: Domains, at: i32) -> cython.void:
        member: i32 = NONE
        for node in range(self.successors.size()):
            if not self.is_visited[node]:
                if not d.had(self.successors[node], node, 0):
                    return
                if member == NONE and not d.had(self.successors[node], node, at):
                    member = node
        d.because_lacks(self.successors[member], member)


@cython.final
@cython.cclass
class Reach(Budgeted):
    """A node that a member cannot reach, or that cannot reach it, is left out. O(n²).

    A reason's data is twice the member, plus 1 if the search from it went against the arcs.
    """

    successors: vector[View]
    root: i32  # each run starts from the next member
    # Scratch:
    nodes: vector[i32]  # those that the search found come first
    is_target: vector[i8]

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        count = self.successors.size()
        self.note_run(count)
        for _ in range(count):
            self.root = (self.root + 1) % count
            if not d.has(self.successors[self.root], self.root):
                self._filter(d, 2 * self.root)
                self._filter(d, 2 * self.root + 1)
                return

    @cython.cfunc
    def _filter(self, d: Domains, data: i32) -> cython.void:
        for slot in range(self._search(d, data, NEVER), self.nodes.size()):
            if not d.failed:
                node = self.nodes[slot]
                _leave_out(d, self.successors[node], node, self.reason(data))

    @cython.cfunc
    def _search(self, d: Domains, data: i32, at: i32) -> i32:
        """Returns how many nodes it found."""
        for slot in range(self.nodes.size()):
            self.nodes[slot] = slot
        self.nodes[0], self.nodes[data >> 1] = data >> 1, 0
        found: i32 = 1
        head: i32 = 0
        while head < found < self.nodes.size():
            node = self.nodes[head]
            head += 1
            for slot in range(found, self.nodes.size()):
                other = self.nodes[slot]
                source, target = (other, node) if data & 1 else (node, other)
                if d.had(self.successors[source], target, at):
                    self.nodes[slot], self.nodes[found] = self.nodes[found], other
                    found += 1
        return found

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        """No arc leaves the nodes found; or, against the arcs, enters them."""
        self.note_use()
        count, found = self.nodes.size(), self._search(d, data, at)
        self.is_target.assign(count, False)
        for slot in range(count):
            self.is_target[self.nodes[slot]] = (slot < found) == (data & 1)
        for source in range(count):
            for target in range(0 if self.is_target[source] else count):
                if self.is_target[target]:
                    d.because_lacks(self.successors[source], target)
        d.because_lacks(self.successors[data >> 1], data >> 1)
        for slot in range(found, count if fact.var <= 1 else found):
            node = self.nodes[slot]
            if not d.had(self.successors[node], node, at):
                d.because_lacks(self.successors[node], node)
                return
