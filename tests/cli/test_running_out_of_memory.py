"""Under a cap on memory, a run ends with its best solution and one line."""

import resource
import sys

import pytest

from support.commands import FZN_HCSP, run, write_model

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS")

# Once `gain` is 1, the annotation asks for a level for each value of `x`.
ENDLESS_TRAIL = """
    var 0..1: gain :: output_var;
    var 0..1000000000000000: x;
    constraint int_lin_le([1, -1000000000000000], [x, gain], 0);
    solve :: seq_search([
        int_search([gain], input_order, indomain_min, complete),
        int_search([x], input_order, outdomain_min, complete)
    ]) maximize gain;
"""


def run_within(megabytes, *arguments):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))

    return run(FZN_HCSP, *arguments, preexec_fn=cap)


@pytest.mark.parametrize(
    "flags", ["--learning clauses", "--learning clauses -a", "--learning none"]
)
def test_the_best_solution_is_printed_once(tmp_path, flags):
    path = write_model(tmp_path, ENDLESS_TRAIL)
    result = run_within(150, *flags.split(), path)
    assert result.stdout == "gain = 0;\n----------\n"
    assert (result.returncode, result.stderr) == (1, f"fzn-hcsp: {path}: out of memory\n")


@pytest.mark.parametrize("learning", ["clauses", "none"])
def test_millions_of_failures_on_one_level_take_no_memory(tmp_path, learning):
    """Each value of `x` fails while `k` is 0, and leaves a hole and a sum's slack behind."""
    path = write_model(
        tmp_path,
        """var 0..1: k :: output_var; var 0..3000000: x; var 0..3000000: y;
        constraint int_lin_eq([1, 1, 1], [x, y, k], 3000000);
        constraint int_lin_ne([1, 1], [x, y], 3000000);
        solve :: int_search([k, x], input_order, indomain_min, complete) satisfy;""",
    )
    result = run_within(100, "--learning", learning, path)
    assert (result.stdout, result.stderr) == ("k = 1;\n----------\n", "")


def test_a_model_that_does_not_fit_gets_no_verdict(tmp_path):
    """Each `inverse` is two clauses for each of a million pairs."""
    path = write_model(
        tmp_path,
        """array [1..1000] of var 1..1000: f; array [1..1000] of var 1..1000: g;
        constraint hcsp_inverse(f, g, 1, 1); solve satisfy;""",
    )
    result = run_within(100, path)
    assert result.stdout == ""
    assert (result.returncode, result.stderr) == (1, f"fzn-hcsp: {path}: out of memory\n")
