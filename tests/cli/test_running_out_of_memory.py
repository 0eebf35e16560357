"""Under a cap on memory, a run ends with its best solution and one line."""

import resource
import sys

import pytest

from support.commands import FZN_HCSP, run, write_model

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS")

# Once `gain` is 1, `is_cyclic` lowers three bounds for ever, unless the rules are there to see it.
ENDLESS_TRAIL = """
    var 0..1: gain :: output_var;
    var bool: is_cyclic;
    var 0..1: cyclic;
    var 0..1000000000000000: x;
    var 0..1000000000000000: y;
    var 0..1000000000000000: z;
    constraint int_max(x, 0, y);
    constraint int_abs(y, z);
    constraint int_lt_reif(z, x, is_cyclic);
    constraint bool2int(is_cyclic, cyclic);
    constraint int_le(cyclic, gain);
    solve :: seq_search([
        int_search([gain], input_order, indomain_min, complete),
        int_search([cyclic], input_order, indomain_max, complete)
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
