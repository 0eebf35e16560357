"""The set builtins and the old names have the solutions that enumeration gives them."""

import itertools
import operator
import random

import pytest
from listing import rows

from fzn_hcsp.formats.flatzinc.rewriting import element_rules, rules

MAX_ASSIGNMENTS = 600


def ordered(compare):
    return lambda a, b: compare(sorted(a), sorted(b))


def linear(compare):
    return lambda weights, xs, bound: compare(sum(map(operator.mul, weights, xs)), bound)


def element(index, sets, result):
    return 1 <= index <= len(sets) and sets[index - 1] == result


def cumulative(starts, durations, demands, capacity):
    tasks = list(zip(starts, durations, demands, strict=True))
    loads = [sum(r for s, d, r in tasks if s <= now < s + d) for now in starts]
    return max(loads, default=capacity) <= capacity and min([0, *durations, *demands]) == 0


def strictly_disjunctive(starts, durations):
    pairs = itertools.combinations(zip(starts, durations, strict=True), 2)
    return min([0, *durations]) == 0 and all(s + d <= t or t + e <= s for (s, d), (t, e) in pairs)


def is_identity(xs):
    return xs == list(range(1, len(xs) + 1))


def is_permutation(xs):
    return is_identity(sorted(xs))


def subcircuit(xs):
    moved = [node for node, x in enumerate(xs, 1) if x != node]
    if not is_permutation(xs) or not moved:
        return is_permutation(xs)
    walk = itertools.accumulate(moved[1:], lambda node, _: xs[node - 1], initial=moved[0])
    return sorted(walk) == moved


def regular(xs, states, symbols, moves, state, finals):
    for x in xs:
        if not (1 <= x <= symbols and 1 <= state <= states):
            return False
        state = moves[(state - 1) * symbols + x - 1]
    return state in finals and 1 <= state <= states


def precedes(earlier, later, xs):
    return later not in xs or earlier in xs[: xs.index(later)]


def table(xs, cells):
    return any(cells[start : start + len(xs)] == xs for start in range(0, len(cells), len(xs)))


def counts(xs, cover, totals):
    return [xs.count(value) for value in cover] == totals


def counts_within(xs, cover, los, his):
    return all(lo <= xs.count(v) <= hi for v, lo, hi in zip(cover, los, his, strict=True))


def closed(holds):
    return lambda xs, cover, *rest: holds(xs, cover, *rest) and set(xs) <= set(cover)


def distinct(xs):
    return len(set(xs)) == len(xs)


MEANINGS = {
    "set_in": lambda x, s: x in s,
    "set_subset": operator.le,
    "set_superset": operator.ge,
    "set_eq": operator.eq,
    "set_ne": operator.ne,
    **{f"set_{name}": ordered(getattr(operator, name)) for name in ("le", "lt", "ge", "gt")},
    "set_card": lambda s, n: len(s) == n,
    "set_union": lambda a, b, c: a | b == c,
    "set_intersect": lambda a, b, c: a & b == c,
    "set_diff": lambda a, b, c: a - b == c,
    "set_symdiff": lambda a, b, c: a ^ b == c,
    "array_set_element": element,
    "array_var_set_element": element,
    "int_ge": operator.ge,
    "int_gt": operator.gt,
    "bool_ge": operator.ge,
    "bool_gt": operator.gt,
    **{f"int_lin_{name}": linear(getattr(operator, name)) for name in ("lt", "ge", "gt")},
    **{f"bool_lin_{name}": linear(getattr(operator, name)) for name in ("le", "lt", "ge", "gt")},
    "int_negate": lambda x, y: -x == y,
    "int_minus": lambda x, y, z: x - y == z,
    "bool_right_imp": lambda p, q, r: (not p or q) == r,
    "bool_left_imp": lambda p, q, r: (p or not q) == r,
    "all_different": distinct,
    "all_different_int": distinct,
    "alldifferent_except_0": lambda xs: distinct([x for x in xs if x]),
    "all_equal_int": lambda xs: len(set(xs)) <= 1,
    "increasing_int": lambda xs: xs == sorted(xs),
    "increasing_bool": lambda xs: xs == sorted(xs),
    "decreasing_int": lambda xs: xs == sorted(xs, reverse=True),
    "decreasing_bool": lambda xs: xs == sorted(xs, reverse=True),
    "minimum_int": lambda m, xs: m == min(xs),
    "maximum_int": lambda m, xs: m == max(xs),
    "table_int": table,
    "table_bool": table,
    "regular": regular,
    "cumulative": cumulative,
    "disjunctive": lambda starts, durations: cumulative(starts, durations, [1] * len(starts), 1),
    "disjunctive_strict": strictly_disjunctive,
    "circuit": lambda xs: subcircuit(xs) and all(x != node for node, x in enumerate(xs, 1)),
    "subcircuit": subcircuit,
    "inverse": lambda f, g: is_permutation(f) and is_identity([g[x - 1] for x in f]),
    "lex_less_int": operator.lt,
    "lex_less_bool": operator.lt,
    "lex_lesseq_int": operator.le,
    "lex_lesseq_bool": operator.le,
    "value_precede_int": precedes,
    "value_precede_chain_int": lambda c, xs: all(precedes(*p, xs) for p in itertools.pairwise(c)),
    "member_int": operator.contains,
    "member_bool": operator.contains,
    "count": lambda xs, y, n: xs.count(y) == n,
    "count_eq": lambda xs, y, n: xs.count(y) == n,
    "exactly_int": lambda n, xs, y: xs.count(y) == n,
    "at_least_int": lambda n, xs, y: xs.count(y) >= n,
    "at_most_int": lambda n, xs, y: xs.count(y) <= n,
    "among": lambda n, xs, values: sum(x in values for x in xs) == n,
    "global_cardinality": counts,
    "global_cardinality_closed": closed(counts),
    "global_cardinality_low_up": counts_within,
    "global_cardinality_low_up_closed": closed(counts_within),
}
FORMS = {"": None, "_reif": operator.eq, "_imp": operator.le}  # how the control relates to the rest
TESTED_APART = {*element_rules.PLAIN, "range_size_fzn"}
CASES = [(name, "") for name in rules.PLAIN if name not in TESTED_APART]
CASES += itertools.product(rules.REIFIABLE, FORMS)


def spelt(value):
    if isinstance(value, list):
        return f"[{','.join(map(spelt, value))}]"
    if isinstance(value, frozenset):
        return f"{{{','.join(map(str, value))}}}"
    return value if isinstance(value, str) else str(value).lower()


class Instance:
    """Random arguments. A variable is its name; some are constants, and some come twice."""

    def __init__(self, name, rng):
        self.rng = rng
        self.length = rng.randint(1, 3)  # of every array
        self.variables = {}  # the kind, the declared type and the values of each
        self.arguments = [self.argument(each) for each in rules.rule_for(name).parameters]
        if name == "regular":
            self.arguments[1:5] = [2, 2, rng.choices(range(3), [1, 3, 3], k=4), rng.randint(1, 2)]
        if name.startswith("table"):
            self.arguments[1] += self.argument(rules.rule_for(name).parameters[1])

    def argument(self, parameter):
        if parameter.endswith("[]"):
            return [self.argument(parameter[:-2]) for _ in range(self.length)]
        rng, kind = self.rng, parameter.removeprefix("var ")
        some = frozenset(rng.sample(range(-1, 4), rng.randint(kind == "int", 4)))
        if kind == parameter or rng.random() < 0.2:
            return {"bool": rng.random() < 0.5, "int": rng.randint(-1, 3), "set": some}[kind]
        known = [name for name, (other, *_) in self.variables.items() if other == kind]
        if known and rng.random() < 0.15:
            return rng.choice(known)
        subsets = [frozenset(c) for n in range(5) for c in itertools.combinations(some, n)]
        name = f"v{len(self.variables)}"
        self.variables[name] = {
            "bool": (kind, "bool", [False, True]),
            "int": (kind, spelt(some), some),
            "set": (kind, f"set of {spelt(some)}", subsets),
        }[kind]
        return name

    def assignments(self):
        choices = itertools.product(*(values for *_, values in self.variables.values()))
        return list(itertools.islice(choices, MAX_ASSIGNMENTS + 1))

    def values(self, assignment):
        known = dict(zip(self.variables, assignment, strict=True))
        return [
            [known.get(x, x) for x in each] if isinstance(each, list) else known.get(each, each)
            for each in self.arguments
        ]

    def text(self, name):
        lines = [f"var {kind}: {x} :: output_var;" for x, (_, kind, _) in self.variables.items()]
        return f"{' '.join(lines)} constraint {name}({spelt(self.arguments)[1:-1]}); solve satisfy;"


@pytest.mark.parametrize(("stem", "form"), CASES)
def test_against_enumeration(stem, form):
    def holds(values):
        if form:
            return FORMS[form](values[-1], MEANINGS[stem](*values[:-1]))
        return MEANINGS[stem](*values)

    rng = random.Random(stem + form)
    wanted = 20 if "set" in stem else 6  # instances that have solutions and rule some out
    while wanted:
        instance = Instance(stem + form, rng)
        assignments = instance.assignments()
        if len(assignments) > MAX_ASSIGNMENTS:
            continue
        expected = [
            tuple(tuple(sorted(x)) if isinstance(x, frozenset) else x for x in assignment)
            for assignment in assignments
            if holds(instance.values(assignment))
        ]
        text = instance.text(stem + form)
        assert sorted(rows(text)) == sorted(expected), text
        wanted -= 0 < len(expected) < len(assignments)
