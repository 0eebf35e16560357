"""Random uses of the library's globals, each with its meaning in plain Python.

A case takes a `Maker`, and returns the global and a function that says whether it holds. That is
given `v`, which turns what the maker made, or a list of it, into values.
"""

from itertools import combinations, product
from math import prod

import fzn_hcsp as hcsp

MAX_POINTS = 300


class Maker:
    """Once there are enough assignments, it gives constants and variables that it gave before."""

    def __init__(self, rng):
        self.rng, self.model = rng, hcsp.Model()
        self.xs, self.domains, self.intervals = [], [], []

    def _has_room(self, size):
        return prod(map(len, self.domains)) * size <= MAX_POINTS

    def integer(self, lo, hi):
        values = sorted(
            self.rng.sample(range(lo, hi + 1), min(hi - lo + 1, self.rng.choice([2, 3, 3])))
        )
        if self._has_room(len(values)) and self.rng.random() < 0.8:
            self.xs.append(self.model.int_var_in(values))
            self.domains.append(values)
            return self.xs[-1]
        return self.rng.choice(self.xs if self.xs and self.rng.random() < 0.3 else values)

    def integers(self, size, lo, hi):
        return [self.integer(lo, hi) for _ in range(size)]

    def mostly_fixed(self, size, lo, hi):
        rng = self.rng
        return [
            self.integer(lo - 1, hi) if rng.random() < 0.25 else rng.randint(lo, hi)
            for _ in range(size)
        ]

    def condition(self, chance=0.9):
        if not self._has_room(2) or self.rng.random() > chance:
            return self.rng.random() < 0.8
        self.xs.append(self.model.bool_var())
        self.domains.append([False, True])
        return self.xs[-1]

    def interval(self):
        """Its start, size and presence, and itself."""
        present, start, (size,) = (
            self.condition(0.4),
            self.integer(-1, 3),
            self.mostly_fixed(1, 0, 2),
        )
        end = self.integer(0, 4) if self.rng.random() < 0.15 else None
        self.intervals.append((start, size, end, present))
        return [start, size, present], self.model.interval_var(start, size, end, present=present)

    def some_intervals(self, size):
        made = [self.interval() for _ in range(size)]
        return [task for task, _ in made], [interval for _, interval in made]

    def size(self, most):
        return self.rng.choice([*range(most), most, most, most, most - 1, most - 1])

    def arcs(self, has_depot):
        rng = self.rng
        places = [0, *rng.sample([-2, 1, 3, 7], self.size(3))]
        ends = [(a, b) for a in places for b in places if a != b or rng.random() < 0.3]
        ends = [arc for arc in ends if not (has_depot and arc == (0, 0))]
        ends = rng.sample(ends, min(len(ends), 8)) + rng.sample(
            ends, min(len(ends), rng.randrange(2))
        )
        return [(*arc, self.condition(0.97)) for arc in ends]


def random_case(rng, name):
    """A model, its variables, a global, and whether that holds at each solution of the model."""
    maker = Maker(rng)
    p, holds = CASES[name](maker)
    truths = {}
    for point in product(*maker.domains):
        values = {id(x): value for x, value in zip(maker.xs, point, strict=True)}

        def v(item, values=values):
            return (
                list(map(v, item)) if isinstance(item, list | tuple) else values.get(id(item), item)
            )

        if all(not on or (d >= 0 and e in (None, s + d)) for s, d, e, on in v(maker.intervals)):
            truths[point] = bool(holds(v))
    return maker.model, maker.xs, p, truths


def are_apart(a, b):
    return a[0] + a[1] <= b[0] or b[0] + b[1] <= a[0]


def is_sequential(tasks):
    return all(d >= 0 for _, d, *_ in tasks) and all(are_apart(*p) for p in combinations(tasks, 2))


def fits(tasks, capacity):
    """A task is a start, a duration and a demand."""
    loads = (sum(r for s, d, r in tasks if s <= time < s + d) for time in range(-3, 9))
    return all(min(d, r) >= 0 for _, d, r in tasks) and max(loads) <= capacity


def cycles(moves):
    """Of a permutation, given as pairs, without its loops. None if it is no permutation."""
    following = dict(moves)
    if len(following) < len(moves) or sorted(following) != sorted(following.values()):
        return None
    found = []
    while following:
        found.append([next(iter(following))])
        while (place := following.pop(found[-1][-1])) != found[-1][0]:
            found[-1].append(place)
    return [cycle for cycle in found if len(cycle) > 1]


def is_one_cycle(moves):
    return cycles(moves) is not None and len(cycles(moves)) <= 1


def are_routes(arcs, limit):
    moves = [(a, b) for a, b, is_taken in arcs if is_taken]
    customers = sorted({place for arc in arcs for place in arc[:2]} - {0})
    if any(sorted(move[side] for move in moves if move[side]) != customers for side in (0, 1)):
        return False
    following, firsts = dict(moves), [b for a, b in moves if a == 0]
    unseen = {a for a, b in moves if a not in (0, b)}
    for place in firsts:
        while place:
            unseen.remove(place)
            place = following[place]
    return not unseen and (limit is None or len(firsts) <= limit)


def all_different(m):
    xs = m.integers(m.size(4), 0, 4)
    return hcsp.all_different(xs), lambda v: len(set(v(xs))) == len(xs)


def all_different_except(m):
    xs, free = m.integers(m.size(4), 0, 3), m.rng.sample(range(4), m.size(2))

    def holds(v):
        return all(x != y or x in free for x, y in combinations(v(xs), 2))

    return hcsp.all_different_except(xs, free), holds


def table(m):
    xs = m.integers(m.size(2) + 1, 0, 2)
    rows = [[m.rng.randrange(3) for _ in xs] for _ in range(m.size(6))]
    return hcsp.table(xs, rows), lambda v: v(xs) in rows


def regular(m):
    rng, xs = m.rng, m.integers(m.size(4), -1, 2)
    moves = {(q, x): rng.choice([5, 6, 9]) for q in (5, 6, 9) for x in (-1, 0, 2)}
    moves = dict(rng.sample(sorted(moves.items()), m.size(9)))
    accepting = rng.sample([4, 5, 6, 9], 2)

    def holds(v):
        state = 5
        for x in v(xs):
            state = moves.get((state, x))
        return state in accepting

    return hcsp.regular(xs, [(*key, q) for key, q in moves.items()], 5, accepting), holds


def successors(m):
    size = m.size(4)
    return m.integers(size, -(m.rng.random() < 0.2), size - (m.rng.random() < 0.8))


def circuit(m):
    xs = successors(m)

    def holds(v):
        return is_one_cycle([*enumerate(v(xs))]) and all(x != i for i, x in enumerate(v(xs)))

    return hcsp.circuit(xs), holds


def subcircuit(m):
    xs = successors(m)
    return hcsp.subcircuit(xs), lambda v: is_one_cycle([*enumerate(v(xs))])


def circuit_arcs(m):
    arcs = m.arcs(False)

    def holds(v):
        moves = [(a, b) for a, b, is_taken in v(arcs) if is_taken]
        return is_one_cycle(moves) and len(moves) == len({end for arc in arcs for end in arc[:2]})

    return hcsp.circuit_arcs(arcs), holds


def multiple_circuit(m):
    arcs, limit = m.arcs(True), m.rng.choice([None, None, 0, 1, 2])
    return hcsp.multiple_circuit(arcs, limit), lambda v: are_routes(v(arcs), limit)


def inverse(m):
    size = m.size(3)
    xs, ys = m.integers(size, 0, max(size - 1, 2)), m.integers(size, 0, size - 1)

    def holds(v):
        return set(enumerate(v(xs))) == {(y, j) for j, y in enumerate(v(ys))}

    return hcsp.inverse(xs, ys), holds


def value_precede(m):
    xs, s, t = m.integers(m.size(4), 0, 3), m.rng.randrange(3), m.rng.randrange(3)
    return hcsp.value_precede(s, t, xs), lambda v: t not in v(xs) or s in v(xs)[: v(xs).index(t)]


def lex_less(m):
    xs, ys = m.integers(m.size(3), 0, 1), m.integers(m.size(3), 0, 2)
    return hcsp.lex_less(xs, ys), lambda v: v(xs) < v(ys)


def lex_less_equal(m):
    xs, ys = m.integers(m.size(3), 0, 1), m.integers(m.size(3), 0, 2)
    return hcsp.lex_less_equal(xs, ys), lambda v: v(xs) <= v(ys)


def count(m):
    value, total, xs = m.integer(0, 2), m.integer(0, 3), m.integers(m.size(4), 0, 3)
    return hcsp.count(xs, value) == total, lambda v: v(xs).count(v(value)) == v(total)


def count_of_values(m):
    values, total, xs = m.rng.sample(range(4), m.size(2)), m.integer(0, 3), m.integers(3, 0, 3)
    return hcsp.count(xs, values) == total, lambda v: sum(x in values for x in v(xs)) == v(total)


def nvalue(m):
    total, xs, scale = m.integer(0, 3), m.integers(m.size(4), 0, 3), m.rng.choice([1, 10**9])
    return hcsp.nvalue(x * scale for x in xs) == total, lambda v: len(set(v(xs))) == v(total)


def global_cardinality(m):
    rng, xs, closed = m.rng, m.integers(m.size(3), 0, 3), m.rng.random() < 0.4
    values = [rng.randrange(4) for _ in range(m.size(3))]
    amounts = [
        m.integer(0, 2) if rng.random() < 0.5 else range(rng.randrange(2), rng.randint(1, 4))
        for _ in values
    ]

    def holds(v):
        allowed = [amount if isinstance(amount, range) else [v(amount)] for amount in amounts]
        is_covered = not closed or set(v(xs)) <= set(values)
        return is_covered and all(v(xs).count(x) in n for x, n in zip(values, allowed, strict=True))

    return hcsp.global_cardinality(xs, values, amounts, closed=closed), holds


def bin_packing(m):
    bins = m.integers(m.size(3), 0, 2)
    sizes, limits = m.mostly_fixed(len(bins), 0, 2), m.integers(m.size(3), 0, 4)
    is_exact = m.rng.random() < 0.5

    def holds(v):
        items = list(zip(v(bins), v(sizes), strict=True))
        rooms = [n - sum(size for b, size in items if b == k) for k, n in enumerate(v(limits))]
        is_placed = all(b in range(len(limits)) for b, _ in items)
        return is_placed and all(room == 0 if is_exact else room >= 0 for room in rooms)

    return hcsp.bin_packing(bins, sizes, **{"loads" if is_exact else "capacities": limits}), holds


def disjunctive(m):
    sizes = m.mostly_fixed(m.size(3), 0, 2)
    starts = m.integers(len(sizes), -1, 3)
    return hcsp.disjunctive(starts, sizes), lambda v: is_sequential(
        v([*zip(starts, sizes, strict=True)])
    )


def cumulative(m):
    size, capacity = m.size(3), m.mostly_fixed(1, 0, 3)[0]
    columns = m.mostly_fixed(size, 0, 2), m.mostly_fixed(size, 0, 2), m.integers(size, 0, 3)
    tasks = list(zip(columns[2], *columns[:2], strict=True))
    p = hcsp.cumulative(columns[2], *columns[:2], capacity)
    return p, lambda v: not size or fits(v(tasks), v(capacity))


def cumulative_intervals(m):
    capacity, demands = m.mostly_fixed(1, 0, 3)[0], m.mostly_fixed(m.size(3), 0, 2)
    tasks, intervals = m.some_intervals(len(demands))

    def holds(v):
        present = [(s, d, r) for (s, d, on), r in zip(v(tasks), v(demands), strict=True) if on]
        return not tasks or fits(present, v(capacity))

    return hcsp.cumulative_intervals(intervals, demands, capacity), holds


def no_overlap(m):
    tasks, intervals = m.some_intervals(m.size(4))
    return hcsp.no_overlap(intervals), lambda v: is_sequential([t for t in v(tasks) if t[2]])


def no_overlap_2d(m):
    tasks, intervals = m.some_intervals(2 * m.size(3))

    def holds(v):
        boxes = [
            (x, y) for x, y in zip(v(tasks[::2]), v(tasks[1::2]), strict=True) if x[2] and y[2]
        ]
        return all(any(map(are_apart, a, b)) for a, b in combinations(boxes, 2))

    return hcsp.no_overlap_2d(intervals[::2], intervals[1::2]), holds


def alternative(m):
    (task, interval), (tasks, options) = m.interval(), m.some_intervals(m.size(2))

    def holds(v):
        return [t for t in v(tasks) if t[2]] == [v(task)] * v(task[2])

    return hcsp.alternative(interval, options), holds


CASES = {
    case.__name__: case
    for case in (
        *(all_different, all_different_except, table, regular, inverse, value_precede),
        *(lex_less, lex_less_equal, circuit, subcircuit, circuit_arcs, multiple_circuit),
        *(count, count_of_values, nvalue, global_cardinality, bin_packing),
        *(disjunctive, cumulative, cumulative_intervals, no_overlap, no_overlap_2d, alternative),
    )
}
