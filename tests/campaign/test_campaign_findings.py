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


def test_a_matrix_order_that_is_reified_three_times():
    flat = MiniZinc().compile("""var 0..0: zero; var 0..1: x; var 0..1: y;
        constraint not (lex2_strict([| zero | x |]) -> zero < y);""")
    assert len(solve(flat, all_solutions=True).solutions) == 1


def test_a_lexicographic_order_that_is_reified_twice():
    flat = MiniZinc().compile("""var 0..0: zero; var 0..1: x; var 0..1: y;
        constraint not (lex_chain_greatereq_orbitope([| x, zero | zero, y |], 0) -> zero >= y);""")
    assert len(solve(flat, all_solutions=True).solutions) == 1
