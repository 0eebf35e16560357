"""The operators on set variables."""

import operator

from mzn_cases import Global


def two_sets(d):
    return [d.set(0, 2), d.rng.choice((d.set, d.set, d.subset))(d.number(-1, 1), 2)]


def three_sets(d):
    return [*two_sets(d), d.set(d.number(-1, 1), 2)]


def lookup(item):
    return lambda d: [d.at_least(1).array(getattr(d, item)), d.int(*d.around(d.indices)), d.set()]


def is_at(sets, index, result):
    return index in sets.indices and sets.at(index) == result


SETS = [
    Global("{} = {}", two_sets, operator.eq),
    Global("{} != {}", two_sets, operator.ne),
    Global("{} subset {}", two_sets, operator.le),
    Global("{} superset {}", two_sets, operator.ge),
    Global("{} < {}", two_sets, lambda a, b: sorted(a) < sorted(b)),
    Global("{} <= {}", two_sets, lambda a, b: sorted(a) <= sorted(b)),
    Global("{} in {}", lambda d: [d.int(), d.set()], lambda x, s: x in s),
    Global("{} in {}", lambda d: [d.int(), d.subset()], lambda x, s: x in s),
    Global("{} in {}", lambda d: [d.number(), d.set()], lambda x, s: x in s),
    Global("card({}) = {}", lambda d: [d.set(), d.int()], lambda s, n: len(s) == n),
    Global("({} union {}) = {}", three_sets, lambda a, b, c: a | b == c),
    Global("({} intersect {}) = {}", three_sets, lambda a, b, c: a & b == c),
    Global("({} diff {}) = {}", three_sets, lambda a, b, c: a - b == c),
    Global("({} symdiff {}) = {}", three_sets, lambda a, b, c: a ^ b == c),
    Global("{}[{}] = {}", lookup("set"), is_at),
    Global("{}[{}] = {}", lookup("subset"), is_at),
]
