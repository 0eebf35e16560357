"""Random arguments for the globals, drawn so that they fit together and the constraint bites."""


def amount(builder, lo, hi):
    return builder.scalar("i") if builder.rng.random() < 0.2 else builder.rng.randint(lo, hi)


def cumulative(builder):
    starts = builder.array("i")
    durations, demands = ([amount(builder, 0, 3) for _ in starts] for _ in range(2))
    return [starts, durations, demands, amount(builder, 2, 4)]


def disjunctive(builder):
    starts = builder.array("i")
    return [starts, [amount(builder, 0, 3) for _ in starts]]


def table(builder):
    rng = builder.rng
    xs = builder.array("i") or [builder.scalar("i")]

    def cell(x):
        is_possible = hasattr(x, "domain") and rng.random() < 0.95
        return rng.choice(x.domain) if is_possible else x if type(x) is int else 0

    return [xs, [cell(x) for _ in range(rng.choice((0, 1, 3, 8, 20, 100))) for x in xs]]


def regular(builder):
    rng = builder.rng
    length, states, symbols = rng.randint(0, 3), rng.randint(1, 3), rng.randint(1, 3)
    transitions = [rng.randint(0, states) for _ in range(states * symbols)]
    word = [builder.near(1, symbols) for _ in range(length)]
    return [word, [builder.near(1, states) for _ in range(length + 1)], symbols, transitions]


def circuit(builder):
    first, nodes = builder.rng.randint(-1, 2), builder.rng.choice((0, 1, 2, 3, 4, 4, 5, 5))
    return [[builder.near(first, first + nodes - 1) for _ in range(nodes)], first]


def inverse(builder):
    rng = builder.rng
    first_of_f, first_of_g, size = rng.randint(-1, 2), rng.randint(-1, 2), rng.randint(0, 3)
    f = [builder.near(first_of_g, first_of_g + size - 1) for _ in range(size)]
    size += rng.random() < 0.05
    g = [builder.near(first_of_f, first_of_f + size - 1) for _ in range(size)]
    return [f, g, first_of_f, first_of_g]


def value_precede(builder):
    rng = builder.rng
    xs = [builder.near(0, 2) for _ in range(rng.randint(0, 5))]
    return [rng.randint(0, 2), rng.randint(0, 2), xs]


def lex(builder):
    rng = builder.rng
    if rng.random() < 0.3:
        return [builder.array("i"), builder.array("i")]
    pairs = [[builder.near(0, rng.randint(1, 2)) for _ in "xy"] for _ in range(rng.randint(1, 4))]
    return [list(side) for side in zip(*pairs, strict=True)]


NAMESAKES = (cumulative, disjunctive, table, regular, circuit, inverse, value_precede)
GLOBAL_ARGUMENTS = {f"hcsp_{draw.__name__}": draw for draw in NAMESAKES}
GLOBAL_ARGUMENTS |= {"hcsp_subcircuit": circuit, "hcsp_lex_lesseq": lex, "hcsp_lex_less": lex}
