"""What each FlatZinc builtin means, in plain Python and with no code of the solver's.

A signature has a letter for each argument: `i` an integer variable, `b` a Boolean variable, `k` an
integer constant, `t` a Boolean constant and `s` a constant set. A capital is an array of them.
"""

import operator
from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple


class Builtin(NamedTuple):
    signature: str
    holds: Callable[..., bool]


def dot(coefficients, values):
    return sum(a * x for a, x in zip(coefficients, values, strict=True))


def quotient(x, y):
    """Rounded towards zero."""
    return abs(x) // abs(y) * (1 if (x < 0) == (y < 0) else -1)


def is_power(x, y, z):
    if abs(x) > 1 and abs(y) > 64:
        return y < 0 and z == 0
    if y < 0:
        return x != 0 and z == quotient(1, x**-y)
    return z == x**y


def is_element(index, array, value):
    return 1 <= index <= len(array) and array[index - 1] == value


def fits_capacity(starts, durations, demands, capacity):
    tasks = list(zip(starts, durations, demands, strict=True))
    loads = (sum(r for s, d, r in tasks if s <= time < s + d) for time in starts)
    return all(x >= 0 for x in durations + demands) and all(load <= capacity for load in loads)


def are_disjoint(starts, durations):
    pairs = combinations(zip(starts, durations, strict=True), 2)
    return min(durations, default=0) >= 0 and all(
        s + d <= t or t + e <= s for (s, d), (t, e) in pairs
    )


def is_row(xs, rows):
    return any(rows[start : start + len(xs)] == xs for start in range(0, len(rows), len(xs)))


def is_run(word, states, symbols, transitions):
    moves = {(i // symbols + 1, i % symbols + 1, to) for i, to in enumerate(transitions)}
    are_states = all(1 <= state <= len(transitions) // symbols for state in states)
    return are_states and set(zip(states, word, states[1:], strict=False)) <= moves


def is_subcircuit(successors, first):
    following = dict(enumerate(successors, first))
    if set(following) != set(successors):
        return False
    members = {node for node in following if following[node] != node}
    tour = sorted(members)[:1]
    while tour and following[tour[-1]] != tour[0]:
        tour.append(following[tour[-1]])
    return set(tour) == members


def is_circuit(successors, first):
    has_loop = any(node == to for node, to in enumerate(successors, first))
    return not has_loop and is_subcircuit(successors, first)


def are_inverse(f, g, first_of_f, first_of_g):
    return set(enumerate(f, first_of_f)) == {(i, j) for j, i in enumerate(g, first_of_g)}


def comes_first(earlier, later, xs):
    return later not in xs or earlier in xs[: xs.index(later)]


def reified(base):
    return Builtin(base.signature + "b", lambda *args: bool(base.holds(*args[:-1])) == args[-1])


def implied(base):
    return Builtin(base.signature + "b", lambda *args: not args[-1] or base.holds(*args[:-1]))


# These come plain, with `_reif` and with `_imp`.
RELATIONS = {
    "int_eq": Builtin("ii", operator.eq),
    "int_ne": Builtin("ii", operator.ne),
    "int_le": Builtin("ii", operator.le),
    "int_lt": Builtin("ii", operator.lt),
    "int_lin_eq": Builtin("KIk", lambda a, x, k: dot(a, x) == k),
    "int_lin_ne": Builtin("KIk", lambda a, x, k: dot(a, x) != k),
    "int_lin_le": Builtin("KIk", lambda a, x, k: dot(a, x) <= k),
    "hcsp_lin_le": Builtin("KIk", lambda a, x, k: dot(a, x) <= k),
    "bool_eq": Builtin("bb", operator.eq),
    "bool_le": Builtin("bb", operator.le),
    "bool_lt": Builtin("bb", operator.lt),
    "bool_ne": Builtin("bb", operator.ne),
    "bool_not": Builtin("bb", operator.ne),
    "bool_lin_eq": Builtin("KBi", lambda a, p, x: dot(a, p) == x),
    "bool_lin_ne": Builtin("KBi", lambda a, p, x: dot(a, p) != x),
    "bool_lin_le": Builtin("KBk", lambda a, p, k: dot(a, p) <= k),
    "bool_clause": Builtin("BB", lambda positive, negative: any(positive) or not all(negative)),
    "set_in": Builtin("is", lambda x, values: x in values),
}
# The plain name of these is the reified form.
CONNECTIVES = {
    "bool_and": Builtin("bb", lambda p, q: p and q),
    "bool_or": Builtin("bb", lambda p, q: p or q),
    "bool_xor": Builtin("bb", operator.ne),
    "array_bool_and": Builtin("B", all),
    "array_bool_or": Builtin("B", any),
}
PARITY = Builtin("B", lambda ps: sum(ps) % 2 == 1)

# What follows a slash is not part of the FlatZinc name: it tells two arities apart.
BUILTINS = {
    **RELATIONS,
    **{f"{name}_reif": reified(base) for name, base in RELATIONS.items()},
    **{name: reified(base) for name, base in CONNECTIVES.items()},
    **{f"{name}_imp": implied(base) for name, base in (RELATIONS | CONNECTIVES).items()},
    **{f"{name}/{len(base.signature)}": base for name, base in CONNECTIVES.items()},
    "array_bool_xor": PARITY,
    "array_bool_xor_reif": reified(PARITY),
    "array_bool_xor_imp": implied(PARITY),
    "bool2int": Builtin("bi", operator.eq),
    "int_abs": Builtin("ii", lambda x, z: abs(x) == z),
    "int_plus": Builtin("iii", lambda x, y, z: x + y == z),
    "int_times": Builtin("iii", lambda x, y, z: x * y == z),
    "int_div": Builtin("iii", lambda x, y, z: y != 0 and quotient(x, y) == z),
    "int_mod": Builtin("iii", lambda x, y, z: y != 0 and x - y * quotient(x, y) == z),
    "int_pow": Builtin("iii", is_power),
    "int_pow_fixed": Builtin("iki", is_power),
    "int_min": Builtin("iii", lambda x, y, z: min(x, y) == z),
    "int_max": Builtin("iii", lambda x, y, z: max(x, y) == z),
    "array_int_minimum": Builtin("iI", lambda m, xs: min(xs, default=None) == m),
    "array_int_maximum": Builtin("iI", lambda m, xs: max(xs, default=None) == m),
    "array_int_element": Builtin("iKi", is_element),
    "array_bool_element": Builtin("iTb", is_element),
    "array_var_int_element": Builtin("iIi", is_element),
    "array_var_bool_element": Builtin("iBb", is_element),
    "hcsp_cumulative": Builtin("IIIi", fits_capacity),
    "hcsp_disjunctive": Builtin("II", are_disjoint),
    "hcsp_table": Builtin("IK", is_row),
    "hcsp_regular": Builtin("IIkK", is_run),
    "hcsp_circuit": Builtin("Ik", is_circuit),
    "hcsp_subcircuit": Builtin("Ik", is_subcircuit),
    "hcsp_inverse": Builtin("IIkk", are_inverse),
    "hcsp_value_precede": Builtin("kkI", comes_first),
    "hcsp_lex_lesseq": Builtin("II", operator.le),
    "hcsp_lex_less": Builtin("II", operator.lt),
    "fzn_all_different_int": Builtin("I", lambda xs: len(set(xs)) == len(xs)),
    "fzn_alldifferent_except": Builtin(
        "Is", lambda xs, free: all(x in free or xs.count(x) == 1 for x in xs)
    ),
}
