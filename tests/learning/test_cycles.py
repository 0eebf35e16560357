"""`ruleR8` and `ruleR9` count the steps round a cycle only if they end in a conflict."""

import pytest

from support.running import solve


def statistics_of(*constraints):
    text = "".join(f"var 0..{10**9}: {name};" for name in "wxyz")
    text += "".join(f"constraint {constraint};" for constraint in constraints)
    return solve(f"{text} solve satisfy;", all_solutions=False, strengthens=False).statistics


@pytest.mark.parametrize("names", ["xy", "xyz", "wxyz"])
def test_a_false_cycle_counts_one_step_for_each_variable_that_cancels(names):
    pairs = zip(names, names[1:] + names[0], strict=True)
    statistics = statistics_of(*[f"int_lt({a}, {b})" for a, b in pairs])
    assert (statistics["ruleR8"], statistics["ruleR9"]) == (1, len(names) - 2)


def test_a_cycle_that_creeps_to_a_fixpoint_counts_nothing():
    statistics = statistics_of("int_lin_le([100, -99], [x, y], 0)", "int_le(y, x)")
    assert statistics["propagations"] > 1000  # so it paused, and the reasons were added up
    assert (statistics["failures"], statistics["ruleR8"], statistics["ruleR9"]) == (0, 0, 0)
