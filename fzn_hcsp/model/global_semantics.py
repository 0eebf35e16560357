"""What the global constraints mean, as functions of their arguments' values."""

from cython.cimports.fzn_hcsp.native import i32, i64, i128, vector


def fits_capacity(
    starts: vector[i64], durations: vector[i64], demands: vector[i64], capacity: i64
) -> bool:
    """The load is greatest where some task starts."""
    for task in range(starts.size()):
        load: i128 = 0
        for other in range(starts.size()):
            if 0 <= starts[task] - starts[other] < durations[other]:
                load += demands[other]
        if load > capacity or durations[task] < 0 or demands[task] < 0:
            return False
    return True


def are_disjoint(starts: vector[i64], durations: vector[i64]) -> bool:
    for task in range(starts.size()):
        if durations[task] < 0:
            return False
        for other in range(task):
            if -durations[task] < starts[task] - starts[other] < durations[other]:
                return False
    return True


def is_row(values: vector[i64], rows: vector[i64]) -> bool:
    for row in range(rows.size() // values.size()):
        column: i32 = 0
        while column < values.size() and rows[row * values.size() + column] == values[column]:
            column += 1
        if column == values.size():
            return True
    return False


def is_run(word: vector[i64], states: vector[i64], symbols: i64, transitions: vector[i64]) -> bool:
    for state in states:
        if not 1 <= state <= transitions.size() // symbols:
            return False
    for index in range(word.size()):
        if not 1 <= word[index] <= symbols:
            return False
        if transitions[(states[index] - 1) * symbols + word[index] - 1] != states[index + 1]:
            return False
    return True


def is_tour(successors: vector[i64], first: i64, may_skip: bool) -> bool:
    """One cycle through all the nodes that are not their own successor."""
    start: i64 = 0
    members: i32 = 0
    for index in range(successors.size()):
        if not 0 <= successors[index] - first < successors.size():
            return False
        if successors[index] - first != index:
            start, members = index, members + 1
        elif not may_skip:
            return False
    node = start
    for step in range(members):
        node = successors[node] - first
        if node == start:
            return step + 1 == members
    return members == 0


def are_inverse(f: vector[i64], g: vector[i64], first_of_f: i64, first_of_g: i64) -> bool:
    for index in range(f.size()):
        if not 0 <= f[index] - first_of_g < g.size():
            return False
        if g[f[index] - first_of_g] != first_of_f + index:
            return False
    return f.size() == g.size()


def comes_first(earlier: i64, later: i64, values: vector[i64]) -> bool:
    for value in values:
        if value in (earlier, later):
            return value != later
    return True


def is_lex_less(xs: vector[i64], ys: vector[i64]) -> bool:
    for index in range(min(xs.size(), ys.size())):
        if xs[index] != ys[index]:
            return xs[index] < ys[index]
    return xs.size() < ys.size()
