"""Subproblems dealt among workers in this process, which stop often and lose reports."""

from itertools import pairwise

import pytest

from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from fzn_hcsp.formats.output import render_solution
from fzn_hcsp.model.settings import Settings
from fzn_hcsp.parallel.cluster.ledger import Ledger
from fzn_hcsp.parallel.cluster.worker import Desk, Order
from support import families, generators
from support.transcript import parse_output


def split_search(rng, problem, **choices):
    """The solutions' rows, their costs, and the ledger."""
    settings = Settings(**generators.random_settings(rng, ["combine", "none"]) | choices)
    model = read_flatzinc(problem.text.encode(), print)
    desks = {name: Desk(model, settings) for name in "abc"}
    ledger, found = Ledger(model, settings.all_solutions), []
    while ledger.waiting and (model.direction or settings.all_solutions or not found):
        for worker, share in ledger.deal(rng.sample("abc", rng.randint(1, 3))).items():
            report = desks[worker].work(Order("", settings, share, ledger.cost, 0))
            if rng.random() < 0.1:
                ledger.put_back(worker, share)
            else:
                found += ledger.enter(worker, report)
    text = b"".join(render_solution(model, solution) for solution in found).decode()
    costs = [solution.value(model.objective) * model.direction for solution in found]
    return [problem.row(solution) for solution in parse_output(text).solutions], costs, ledger


def random_problem(rng):
    problem = generators.mixed_problem(rng)
    generators.hide_some(rng, problem)
    generators.add_random_search(rng, problem)
    return problem


def test_a_listing_is_exact():
    splits = 0
    for rng in generators.seeded("split listing", 120):
        problem = random_problem(rng)
        rows, _, ledger = split_search(rng, problem, all_solutions=True)
        assert sorted(rows) == problem.shown_solutions(), problem.text
        splits += ledger.counts["splits"]
    assert splits > 50


def test_the_optimum_is_reached_by_improvements():
    for rng in generators.seeded("split optimum", 120):
        problem = random_problem(rng)
        generators.add_objective(rng, problem)
        sign = 1 if problem.goal == "minimize" else -1
        best = sorted(sign * values[problem.objective.index] for values in problem.solutions())[:1]
        _, costs, _ = split_search(rng, problem)
        assert costs[-1:] == best, problem.text
        assert all(earlier > later for earlier, later in pairwise(costs))


@pytest.mark.parametrize("learning", ["combine", "none"])
def test_searches_that_take_many_time_slices(learning):
    for rng in generators.seeded("split families", 1):
        rows, _, ledger = split_search(
            rng, families.queens(8), all_solutions=True, learning=learning
        )
        assert len(rows) == len(set(rows)) == 92 and ledger.counts["splits"]
        rows, _, ledger = split_search(rng, families.pigeons(9, 8), learning=learning)
        assert not rows and ledger.counts["splits"]
        assert split_search(rng, families.golomb_ruler(7), learning=learning)[1][-1] == 25
        assert split_search(rng, families.market_split(rng, 18, 2)[0], learning=learning)[0]


@pytest.mark.parametrize("choices", [{"learning": "none"}, {"all_solutions": True}])
def test_no_subproblem_names_a_variable_that_one_search_made(choices):
    """Such as the LP's for the values of an alldifferent, or those of learned terms."""
    problem = families.queens(8) if "all_solutions" in choices else families.golomb_ruler(7)
    model = read_flatzinc(problem.text.encode(), print)
    settings = Settings(free_search=True, lp="on", max_level_size=0, **choices)
    desk, share, named = Desk(model, settings), [[]], set()
    for _ in range(30):
        share = desk.work(Order("", settings, share, None, 0)).remainder
        named |= {condition[0] >> 1 for subproblem in share for condition in subproblem}
    assert 0 < max(named) <= len(problem.variables)
