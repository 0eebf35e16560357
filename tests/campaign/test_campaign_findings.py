"""The smallest cases of the faults that the campaign has found."""

import shutil

import pytest

from campaign.compiling import MiniZinc
from support.running import solve

pytestmark = pytest.mark.skipif(not shutil.which("minizinc"), reason="needs MiniZinc")


def test_an_equality_of_sets_that_is_reified_twice():
    """The optimiser of MiniZinc 2.6.4 loses a Boolean's value along a chain of aliases."""
    flat = MiniZinc().compile("""var bool: b; var set of 0..1: s; var set of 0..0: t;
        constraint not (b <- all_equal([s, t]));""")
    assert len(solve(flat, all_solutions=True).solutions) == 2
