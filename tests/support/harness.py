"""Holds propagation and every explanation against enumeration, along random descents."""

from support.probing import Points, decide_at_random, engine_solutions, in_model, open_probe

DIVES = 6


def dives(probe, rng):
    """Stops at each fixpoint and failure of random descents, saying whether it is a fixpoint."""
    for _ in range(DIVES):
        probe.backtrack(rng.randint(0, max(0, probe.level() - 1)))
        while decide_at_random(probe, rng):
            is_consistent = probe.propagate()
            yield is_consistent
            if not is_consistent:
                break


def assert_held(probe, root, premises, position):
    for var, lo, hi in premises:
        values = (-value if var & 1 else value for value in root[var >> 1])
        assert not any(probe.had(var, value, position) for value in values if lo <= value <= hi)


def check_explanations(probe, rng, root, solutions):
    """Of each change as a whole, and of a part of it, which may be lifted further."""
    changes = probe.changes()
    checked = 0
    for position, ((var, lo, hi), top, is_implied) in enumerate(changes):
        part = sorted(rng.randint(lo, top) for _ in range(2))
        for asked in ((lo, hi), (part[0], rng.choice((part[1], hi)))) if is_implied else ():
            premises = probe.explain(position, *asked)
            assert_held(probe, root, premises, position)
            assert not solutions.in_any([(var, *asked)]) & ~solutions.in_any(premises)
            checked += 1
    return checked


def check_failure(probe, root, solutions):
    premises = probe.explain_failure()
    assert_held(probe, root, premises, len(probe.changes()))
    assert solutions.in_any(premises) == solutions.all


def check_problem(problem, rng, **settings):
    probe = open_probe(problem, **settings)
    points = engine_solutions(probe)
    assert sorted({in_model(probe, point) for point in points}) == problem.solutions()
    if not probe.propagate():
        return 0
    root = [probe.values(var) for var in probe.variables()]
    solutions, checked = Points(points), 0
    for is_consistent in dives(probe, rng):
        checked += check_explanations(probe, rng, root, solutions)
        if not is_consistent:
            check_failure(probe, root, solutions)
    return checked
