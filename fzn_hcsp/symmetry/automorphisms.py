"""Some generators of a graph's automorphisms, by individualisation and colour refinement.

As in McKay's nauty, one path fixes vertex after vertex, and is then climbed back to find what else
each could have been. Nothing backtracks, so some are missed. Colours are hashes, but each generator
is checked exactly.
"""

import cython
from cython.cimports.fzn_hcsp.engine.types import NONE
from cython.cimports.fzn_hcsp.native import check_signals, i32, i64, sort_by, u64, vector
from cython.cimports.fzn_hcsp.symmetry.graph import ColouredGraph
from cython.cimports.fzn_hcsp.symmetry.types import Incidence, Tinted

MAX_FAILURES = cython.declare(i32, 2)  # at one level of the path
PATH_SHARE = cython.declare(i64, 4)  # of the work; the rest is for the generators
WORK_PER_VERTEX = cython.declare(i64, 4)  # in a round, where an edge's end costs 1
MULTIPLIER = cython.declare(u64, 0x9E3779B97F4A7C15)


def generators_of(graph: ColouredGraph, order: list[int], work: i64) -> list[dict[int, int]]:
    """Each maps the vertices that it moves, some of them in `order`, to their images."""
    finder = Finder(graph, work)
    finder.descend(order, work - work // PATH_SHARE)
    for level in range(finder.fixed.size() - 1, -1, -1):
        finder.climb(level, order)
    return finder.generators


@cython.final
@cython.cclass
class Finder:
    graph: ColouredGraph
    work_left: i64
    path: vector[vector[u64]]  # the colours before each vertex was fixed, and after the last
    fixed: vector[i32]
    orbits: vector[i32]  # by vertex: another of its orbit, or itself at the head
    generators: list[dict[int, int]]
    # Scratch:
    fresh: vector[u64]
    seen: vector[u64]
    images: vector[i32]  # the identity, between uses
    sources: vector[Tinted]
    targets: vector[Tinted]

    def __init__(self, graph: ColouredGraph, work: i64) -> None:
        self.graph, self.work_left, self.generators = graph, work, []
        self.path.resize(1)
        for vertex in range(graph.colours.size()):
            self.path[0].push_back(_mix(graph.colours[vertex] + 1))
            self.orbits.push_back(vertex)
        self.images = self.orbits
        self.fresh.resize(graph.colours.size())

    @cython.cfunc
    @cython.exceptval(-1)
    def descend(self, order: list[int], reserve: i64) -> cython.int:
        self._refine(cython.address(self.path[0]))
        vertex: i32
        for vertex in order:
            if self.work_left < reserve:
                break
            level = self.fixed.size()
            if self._has_twin(level, vertex):
                self.fixed.push_back(vertex)
                self.path.resize(level + 2)
                self.path[level + 1] = self.path[level]
                self._fix(cython.address(self.path[level + 1]), vertex)
        return 0

    @cython.cfunc
    @cython.exceptval(-1)
    def climb(self, level: i32, order: list[int]) -> cython.int:
        """Joins the vertex fixed at this level to each orbit of its colour."""
        fixed, failures = self.fixed[level], 0
        other: i32
        for other in order:
            if self.work_left < 0 or failures == MAX_FAILURES:
                break
            is_alike: bool = self.path[level][other] == self.path[level][fixed]
            if is_alike and self._orbit(other) != self._orbit(fixed):
                left, right = self.path[level + 1], self.path[level]
                self._fix(cython.address(right), other)
                failures += not self._match(cython.address(left), cython.address(right))
        return 0

    @cython.cfunc
    def _has_twin(self, level: i32, vertex: i32) -> bool:
        colours = self.path[level].data()
        self.work_left -= self.fresh.size() // 8
        count: i32 = 0
        for other in range(self.fresh.size()):
            count += colours[other] == colours[vertex]
        return count > 1

    @cython.cfunc
    def _orbit(self, vertex: i32) -> i32:
        while self.orbits[vertex] != vertex:
            self.orbits[vertex] = self.orbits[self.orbits[vertex]]
            vertex = self.orbits[vertex]
        return vertex

    @cython.cfunc
    @cython.exceptval(-1)
    def _fix(self, colours: cython.pointer[vector[u64]], vertex: i32) -> cython.int:
        colours.data()[vertex] = _mix(colours.data()[vertex] + 1)
        return self._refine(colours)

    @cython.cfunc
    @cython.exceptval(-1)
    def _refine(self, colours: cython.pointer[vector[u64]]) -> cython.int:
        """Hashes the neighbours' colours into each vertex's, until that splits no more of them."""
        count, before = self._count(colours), 0
        while count > before and self.work_left >= 0:
            check_signals()
            self.work_left -= 2 * self.graph.size + WORK_PER_VERTEX * colours.size()
            old = colours.data()
            for vertex in range(colours.size()):
                total: u64 = old[vertex]
                for edge in self.graph.edges[vertex]:
                    total += _mix(old[edge.vertex] + MULTIPLIER * edge.label)
                self.fresh[vertex] = _mix(total)
            colours.swap(self.fresh)
            count, before = self._count(colours), count
        return 0

    @cython.cfunc
    def _count(self, colours: cython.pointer[vector[u64]]) -> i32:
        self.seen.assign(2 * colours.size() + 1, 0)
        count: i32 = 0
        for vertex in range(colours.size()):
            colour: u64 = colours.data()[vertex] | 1
            slot: i64 = (colour >> 32) * self.seen.size() >> 32
            while self.seen[slot] != 0 and self.seen[slot] != colour:
                slot = slot + 1 if slot + 1 < self.seen.size() else 0
            count += self.seen[slot] == 0
            self.seen[slot] = colour
        return count

    @cython.cfunc
    @cython.exceptval(-1)
    def _match(self, left: cython.pointer[vector[u64]], right: cython.pointer[vector[u64]]) -> bool:
        """Looks for a generator that takes each vertex to one of its colour, and moves few."""
        while self.work_left >= 0 and self._pair_up(left, right):
            if self._is_automorphism():
                self._keep()
                return True
            doubt: i32 = NONE
            for index in range(self.sources.size() - 1, 0, -1):
                if self.sources[index].colour == self.sources[index - 1].colour:
                    doubt = index - 1
            if doubt == NONE:
                break
            self._fix(left, self.sources[doubt].vertex)
            self._fix(right, self.targets[doubt].vertex)
        return False

    @cython.cfunc
    def _pair_up(
        self, left: cython.pointer[vector[u64]], right: cython.pointer[vector[u64]]
    ) -> bool:
        """The vertices whose two colours differ, by colour. False if the colours do not tally."""
        self.sources.clear()
        self.targets.clear()
        for vertex in range(self.fresh.size()):
            if left.data()[vertex] != right.data()[vertex]:
                self.sources.push_back(Tinted(left.data()[vertex], vertex))
                self.targets.push_back(Tinted(right.data()[vertex], vertex))
        sort_by(self.sources.begin(), self.sources.end(), _is_paler)
        sort_by(self.targets.begin(), self.targets.end(), _is_paler)
        for index in range(self.sources.size()):
            if self.sources[index].colour != self.targets[index].colour:
                return False
        return not self.sources.empty()

    @cython.cfunc
    def _is_automorphism(self) -> bool:
        for index in range(self.sources.size()):
            self.images[self.sources[index].vertex] = self.targets[index].vertex
        kept: i32 = 0
        while kept < self.sources.size() and self._keeps_edges(self.sources[kept].vertex):
            kept += 1
        for source in self.sources:
            self.images[source.vertex] = source.vertex
        return kept == self.sources.size()

    @cython.cfunc
    def _keeps_edges(self, vertex: i32) -> bool:
        graph, image = self.graph, self.images[vertex]
        mapped, wanted = graph.edges[vertex], graph.edges[image]
        if graph.colours[vertex] != graph.colours[image] or mapped.size() != wanted.size():
            return False
        self.work_left -= 8 * mapped.size()
        for index in range(mapped.size()):
            mapped[index].vertex = self.images[mapped[index].vertex]
        sort_by(mapped.begin(), mapped.end(), _precedes)
        sort_by(wanted.begin(), wanted.end(), _precedes)
        for index in range(mapped.size()):
            if _precedes(mapped[index], wanted[index]) or _precedes(wanted[index], mapped[index]):
                return False
        return True

    @cython.cfunc
    def _keep(self) -> None:
        generator = {}
        for index in range(self.sources.size()):
            source, target = self.sources[index].vertex, self.targets[index].vertex
            generator[source] = target
            head = self._orbit(target)
            self.orbits[self._orbit(source)] = head
        self.generators.append(generator)


@cython.cfunc
@cython.inline
def _mix(bits: u64) -> u64:
    bits = (bits ^ bits >> 32) * MULTIPLIER
    return (bits ^ bits >> 29) * MULTIPLIER


@cython.cfunc
@cython.inline
def _is_paler(a: Tinted, b: Tinted) -> bool:
    return a.colour < b.colour or (a.colour == b.colour and a.vertex < b.vertex)


@cython.cfunc
@cython.inline
def _precedes(a: Incidence, b: Incidence) -> bool:
    return a.vertex < b.vertex or (a.vertex == b.vertex and a.label < b.label)
