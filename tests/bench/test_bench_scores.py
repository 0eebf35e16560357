"""Faults and scores, against figures worked out from the rules."""

import pytest
from bench_support import comparison_of, result

from fzn_hcsp.bench import scores
from fzn_hcsp.bench.faults import find_faults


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
