"""Faults and scores, against figures worked out from the rules."""

import pytest
from bench_support import comparison_of, result

from fzn_hcsp.tools.bench import scores
from fzn_hcsp.tools.bench.faults import find_faults


@pytest.mark.parametrize(
    ("ours", "theirs", "complete", "incomplete"),
    [
        (("optimal", 5, 1.9), ("optimal", 5, 3.2), (0.75, 0.25), (0.75, 0.25)),
        (("sat", None, 0.1), ("sat", None, 0.9), (0.5, 0.5), (0.5, 0.5)),
        (("optimal", 5, 6), ("feasible", 5, 10.4), (1, 0), (0.625, 0.375)),
        (("feasible", 4, 10), ("feasible", 5, 10), (1, 0), (1, 0)),
        (("feasible", 5, 10), ("feasible", 5, 11), (0.5, 0.5), (0.5, 0.5)),
        (("unsat", None, 9), ("unknown", None, 10), (1, 0), (1, 0)),
        (("unknown", None, 10), ("unknown", None, 10), (0, 0), (0, 0)),
        (("feasible", 9, 10), ("error", 1, 1), (1, 0), (1, 0)),
    ],
)
def test_points(ours, theirs, complete, incomplete):
    rows = comparison_of(result("a", *ours), result("b", *theirs)).rows
    for proofs, expected in ((True, complete), (False, incomplete)):
        assert tuple(scores.score(rows, each, proofs=proofs) for each in (0, 1)) == expected


def test_a_larger_objective_wins_when_maximising():
    runs = [result(name, "feasible", value, goal="maximize") for value, name in enumerate("abc")]
    rows = comparison_of(*runs).rows
    assert [scores.score(rows, each, proofs=True) for each in range(3)] == [0, 1, 2]


def test_mean_times_and_shares():
    comparison = comparison_of(
        result("a", "sat", seconds=0.5),
        result("b", "sat", seconds=1.5),
        result("a", "sat", seconds=3.5, instance="j"),
        result("b", "unknown", instance="j"),
        result("a", "sat", instance="left out"),
    )
    theirs = (2 * 20.5) ** 0.5 - 0.5
    assert comparison.unfinished == 1
    assert scores.mean_time(comparison.rows, 0) == pytest.approx(1.5)
    assert scores.time_ratio(comparison.rows, 1) == pytest.approx(1.5 / theirs)
    assert scores.score_share(comparison.rows, 1) == (0.75 + 1) / 2


@pytest.mark.parametrize(
    ("first", "second", "check", "blamed"),
    [
        (("unsat",), ("sat",), "accepted", "a"),
        (("unsat",), ("sat",), "undecided", "ab"),
        (("unsat",), ("sat",), "rejected", "b"),
        (("optimal", 5), ("feasible", 4), "accepted", "a"),
        (("optimal", 5), ("optimal", 4), "unchecked", "ab"),
        (("optimal", 5), ("feasible", 6), "accepted", ""),
        (("optimal", 5.0), ("optimal", 4.9999999), "accepted", ""),
        (("optimal", 2**60 + 1), ("optimal", 2**60), "accepted", "a"),
        (("count", 3), ("count", 4), "accepted", "ab"),
        (("count", 0), ("count", 4), "accepted", "a"),
        (("count", 3), ("count", 3), "accepted", ""),
        (("hung",), ("out-of-memory",), "unchecked", "ab"),
    ],
)
def test_answers_against_each_other(first, second, check, blamed):
    faults = find_faults([result("a", *first), result("b", *second, check=check)])
    assert sorted(faults) == list(blamed)


@pytest.mark.parametrize(
    ("known", "answer", "is_fault"),
    [
        (("sat", None), ("unsat",), True),
        (("unsat", None), ("feasible", 1), True),
        (("optimal", 5), ("optimal", 6), True),
        (("optimal", 5), ("feasible", 4), True),
        (("optimal", 5), ("feasible", 6), False),
        (("open", 5), ("optimal", 6), True),
        (("open", 5), ("optimal", 4), False),
        (("open", None), ("unsat",), False),
        (("count", 0), ("count", 1), True),
        (("count", None), ("count", 1), False),
        (("count", 7), ("unknown",), False),
    ],
)
def test_answers_against_the_manifest(known, answer, is_fault):
    faults = find_faults([result("a", *answer, known=known[0], known_value=known[1])])
    assert ("the manifest" in faults.get("a", "")) == is_fault


TRACE = [(2, 9), (6, 5), (10.5, 4)]  # the limit is 10


@pytest.mark.parametrize(
    ("run", "counted"),
    [
        (result("a", "optimal", 4, 10.6, trace=TRACE), "feasible 5"),
        (result("a", "feasible", 4, 11, trace=TRACE[2:]), "unknown"),
        (result("a", "optimal", 5, 10.6, trace=TRACE[:2], answer_seconds=9.9), "optimal 5"),
        (result("a", "unsat", None, 10.1), "unknown"),
        (result("a", "sat", None, 10.3, answer_seconds=10.1), "unknown"),
        (result("a", "count", 3, 10.6, trace=TRACE, known="count"), "unknown"),
        (result("a", "error", 5, 7, trace=TRACE[:2]), "feasible 5"),
        (result("a", "hung", 4, 70, trace=TRACE), "feasible 5"),
        (result("a", "out-of-memory", None, 3, answer_seconds=1), "sat"),
        (result("a", "error", None, 3), "unknown"),
        (result("a", "error", 5, 7, trace=TRACE[:2], check="rejected"), "unknown"),
        (result("a", "error", 5, 7, trace=TRACE[:2], known="optimal", known_value=6), "unknown"),
    ],
)
def test_what_was_found_within_the_limit_counts_unless_it_is_wrong(run, counted):
    [[entry]] = comparison_of(run).rows
    assert entry.counted.answer == counted
    assert bool(entry.fault) == (run.status in ("error", "hung", "out-of-memory"))


def test_a_crash_beats_a_solution_that_came_late():
    late = result("a", "optimal", 4, 10.6, trace=[(1, 9), (10.5, 4)])
    rows = comparison_of(late, result("b", "error", 5, 7, trace=TRACE[:2])).rows
    assert [scores.score(rows, each, proofs=True) for each in (0, 1)] == [0, 1]


@pytest.mark.parametrize(("goal", "sign"), [("minimize", 1), ("maximize", -1)])
def test_area(goal, sign):
    def traced(solver, status, seconds, *steps):
        trace = [(at, sign * cost) for at, cost in steps]
        return result(solver, status, trace[-1][1], seconds, trace=trace, goal=goal)

    rows = comparison_of(
        traced("a", "optimal", 8, (2, 4), (6, -5)),
        traced("b", "feasible", 11, (1, 0), (10.5, -5)),
        result("c", "unknown", goal=goal),
        result("a", "sat", seconds=3, instance="j"),
        result("b", "unknown", instance="j"),
        result("c", "sat", seconds=0.5, instance="j"),
    ).rows
    first = 2 / 4 + (2 + 0.9 * 4) / 2 + 8 / 4
    second = 1 / 4 + (1 + 0.5 * 9) / 2 + 10 / 4
    areas = [scores.area(rows, each) for each in range(3)]
    assert areas == pytest.approx([first + 3, second + 10, 10 + 0.5])
