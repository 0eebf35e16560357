"""Runs of HiGHS that take more pivots than one short run allows."""

import numpy as np
import pytest

from fzn_hcsp.floats.lp import simplex
from fzn_hcsp.floats.lp.simplex import Simplex, SimplexStatus
from fzn_hcsp.floats.propagation.rows import FloatRow

SIZE = 500  # HiGHS calls back once in 100 pivots


@pytest.fixture
def chain(monkeypatch):
    """Free columns, each at least 1 more than the last. The sum is minimised."""
    monkeypatch.setattr(simplex, "SHORT_RUN", 3)

    def make(poll):
        lp = Simplex(SIZE, poll)
        steps = [FloatRow([at, at + 1], [-1.0, 1.0], 1.0) for at in range(SIZE - 1)]
        lp.add_rows([FloatRow([0], [1.0], 0.0), *steps])
        lp.set_bounds(np.full(SIZE, -np.inf), np.full(SIZE, np.inf))
        lp.set_costs(np.ones(SIZE))
        return lp

    return make


def test_a_long_run_ends(chain):
    lp = chain(lambda: None)
    assert (lp.solve(), lp.point()) == (SimplexStatus.OPTIMAL, list(range(SIZE)))


def test_a_long_run_heeds_the_poll(chain):
    lp = chain(iter(range(2)).__next__)
    with pytest.raises(StopIteration):
        lp.solve()
    assert lp.pivots < SIZE
