"""What the engine offers a propagator, tried with the propagators of `support/seams.py`."""

import signal
import sys
from itertools import combinations, permutations, product

import pytest

from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from fzn_hcsp.model.settings import Settings
from support.commands import ROOT, run
from support.generators import seeded
from support.harness import check_explanations, check_failure, dives
from support.probing import Points, decide_on, engine_solutions, open_probe, seams_module
from support.problem import Problem

INCOMPLETE = """
import resource, sys
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from fzn_hcsp.model.settings import Settings
from support.probing import seams_module
seams = seams_module()
search = seams.GrowingSearch(read_flatzinc(b"var 1..3: x; solve satisfy;", print), Settings())
getattr(seams, sys.argv[1])(search.engine, search.view(0))
print(search.solve([]))
"""


@pytest.mark.parametrize(
    ("name", "complaint"),
    [("Mute", "pruned, but has no explain method"), ("Idle", "has no propagate method")],
)
def test_a_propagator_that_lacks_a_method_stops_the_process(name, complaint):
    seams_module()  # compiled here, so that the process prints nothing else
    result = run(sys.executable, "-c", INCOMPLETE, name, cwd=ROOT / "tests")
    assert (result.returncode, result.stdout) == (-signal.SIGABRT, "")
    assert result.stderr == f"internal error: {name} {complaint}\n"


def all_apart(*domains):
    """A probe at its root fixpoint, its variables, and a propagator for each pair."""
    problem = Problem()
    xs = [problem.new_int(domain) for domain in domains]
    probe = open_probe(problem)
    pairs = [seams_module().Apart(probe.engine, *pair) for pair in combinations(probe.views, 2)]
    assert probe.propagate()
    return probe, xs, pairs


def narrow(probe, x, lo, hi):
    decide_on(probe, x, lo, hi)
    assert probe.propagate()


def test_the_backtrack_hook_runs_once_a_jump_with_everything_restored():
    probe, (x, y), (apart,) = all_apart(range(9), range(9))
    narrow(probe, y, 0, 7)
    narrow(probe, y, 0, 6)
    narrow(probe, x, 3, 3)
    probe.backtrack(3)
    assert apart.backtracks == []
    probe.backtrack(1)
    probe.backtrack(0)
    assert apart.backtracks == [(1, 2, False), (0, 1, False)]


def test_a_retired_propagator_hears_nothing_until_its_level_is_left():
    probe, (x, y), (apart,) = all_apart(range(9), range(9))
    narrow(probe, x, 3, 3)
    heard = apart.events
    narrow(probe, y, 0, 7)
    probe.backtrack(1)
    narrow(probe, y, 0, 6)
    assert seams_module().drop_retired(probe.engine) == 6
    assert apart.events == heard
    probe.backtrack(0)
    narrow(probe, x, 5, 5)
    assert apart.events > heard
    assert probe.values(probe.views[y.index][0]) == [0, 1, 2, 3, 4, 6, 7, 8]


def test_one_that_retires_at_the_root_loses_its_subscriptions():
    probe, (_, y, z), pairs = all_apart([3], range(9), range(9))
    assert seams_module().drop_retired(probe.engine) == 6  # of the pair y, z
    narrow(probe, y, 5, 5)
    assert [apart.events > 0 for apart in pairs] == [False, False, True]
    assert probe.values(probe.views[z.index][0]) == [0, 1, 2, 4, 6, 7, 8]


def test_records_go_with_their_changes():
    probe, (_, x, y, _), _ = all_apart([0], range(9), range(9), range(9))
    counts = [seams_module().record_count(probe.engine)]
    for variable, value in ((x, 1), (y, 2)):
        narrow(probe, variable, value, value)
        counts.append(seams_module().record_count(probe.engine))
    for level in (1, 0):
        probe.backtrack(level)
        counts.append(seams_module().record_count(probe.engine))
    assert counts == [0, 4, 6, 4, 0]


def test_reasons_in_records_explain_values_that_no_i32_holds():
    checked = failures = 0
    for rng in seeded("records", 20):
        values = range(1 << 50, (1 << 50) + 4)
        probe, _, _ = all_apart(*[values] * 3, *[values[: rng.randint(3, 4)]])
        points = engine_solutions(probe)
        assert len(points) in (18, 24)
        root, solutions = [probe.values(var) for var in probe.variables()], Points(points)
        for is_consistent in dives(probe, rng):
            checked += check_explanations(probe, rng, root, solutions)
            if not is_consistent:
                check_failure(probe, root, solutions)
                failures += 1
    assert checked > 1000 and failures > 0


def crowded_holes(holes):
    """A pigeon too many, so one of the first variables must let its hole take two."""
    problem = Problem()
    widened = [problem.new_int(range(2)) for _ in range(holes)]
    rows = [[problem.new_int(range(2)) for _ in widened] for _ in range(holes + 1)]
    for row in rows:
        problem.add("int_lin_le", [-1] * holes, row, -1)
    for is_wide, column in zip(widened, zip(*rows, strict=True), strict=True):
        problem.add("int_lin_le", [-1] + [1] * len(column), [is_wide, *column], 1)
    names = ", ".join(variable.name for variable in problem.variables)
    problem.search.append(f"int_search([{names}], input_order, indomain_min, complete)")
    return read_flatzinc(problem.text.encode(), print)


@pytest.mark.parametrize("interval", [1, 3, 10])
def test_what_is_added_at_the_root_after_learning_survives_reductions(interval):
    holes, seams = 5, seams_module()
    settings = Settings(strengthens=False, reduce_interval=interval)
    search = seams.GrowingSearch(crowded_holes(holes), settings)
    widened = [search.view(number) for number in range(holes)]
    assert any(search.solve(widened))
    clauses, term_words, reductions = search.learned()
    assert clauses > 0 and term_words > 0

    ys = [search.new_variable(0, holes - 1) for _ in widened]
    for pair in combinations(ys, 2):
        seams.Apart(search.engine, *pair)
    for place in range(holes):
        search.add_clause([(widened[place], 0, True), (ys[place], place, True)])
    found, views = [], widened + ys
    while (values := search.solve(views)) is not None and len(found) < 1000:
        found.append(values)
        search.add_clause([(x, value, False) for x, value in zip(views, values, strict=True)])

    assert sorted(found) == [
        wide + order
        for wide, order in product(product((0, 1), repeat=holes), permutations(range(holes)))
        if any(wide) and all(order[place] == place for place in range(holes) if wide[place])
    ]
    assert search.learned()[2] > reductions + 3
