"""Clauses pass only between searches that number their variables alike."""

import pytest

from fzn_hcsp.flat_solver import FlatSolver
from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from fzn_hcsp.model.errors import InternalError
from fzn_hcsp.model.settings import Settings


def pigeons(order, **settings):
    """The engine numbers the variables in the order in which the constraint names them."""
    text = "".join(f"var 1..3: {name};" for name in "abcd")
    text += f"constraint fzn_all_different_int([{', '.join(order)}]) :: value_propagation;"
    model = read_flatzinc(f"{text} solve satisfy;".encode(), pytest.fail)
    solver = FlatSolver(model, Settings(learning="clauses", **settings))
    solver.share_clauses()
    return solver


@pytest.fixture
def clauses():
    sender = pigeons("abcd")
    assert sender.next_solution() is None
    packed = sender.news()[2]
    assert packed
    return packed


def test_the_same_numbering_is_accepted_under_other_settings(clauses):
    receiver = pigeons("abcd", seed=7, free_search=True)
    receiver.hear(None, 0, clauses)
    assert receiver.next_solution() is None


def test_another_numbering_of_as_many_variables_is_refused(clauses):
    with pytest.raises(InternalError, match="number their variables apart"):
        pigeons("abdc").hear(None, 0, clauses)


def test_a_foreign_clause_behind_good_ones_is_refused(clauses):
    stranger = pigeons("dcba")
    assert stranger.next_solution() is None
    with pytest.raises(InternalError, match="number their variables apart"):
        pigeons("abcd").hear(None, 0, clauses + stranger.news()[2])
