"""`regular(word, states, the number of symbols, transitions)`. Symbols and states count from 1."""

import cython
from cython.cimports.fzn_hcsp.constraints.table import narrow_table, post_table
from cython.cimports.fzn_hcsp.engine.types import View, within
from cython.cimports.fzn_hcsp.model.arguments import Assignment
from cython.cimports.fzn_hcsp.native import check_signals, i64, vector
from cython.cimports.fzn_hcsp.posting.arguments import Posting


def post(c: Posting) -> None:
    """A table for each letter, of the moves that lie on some accepting path."""
    engine, word, states = c.engine, c.views(0), c.views(1)
    symbols, transitions = c.constant(2), c.constants(3)
    count = transitions.size() // symbols
    for state in states:
        engine.require(within(state, 1, count))
    moves = cython.declare(vector[i64])
    for index in range(transitions.size()):
        moves.push_back(index // symbols + 1)
        moves.push_back(index % symbols + 1)
        moves.push_back(transitions[index])
    layers = cython.declare(vector[vector[View]])
    layers.resize(word.size())
    for index in range(word.size()):
        check_signals()
        layers[index].push_back(states[index])
        layers[index].push_back(word[index])
        layers[index].push_back(states[index + 1])
        narrow_table(engine, layers[index], moves)
    for index in range(word.size() - 1, -1, -1):
        check_signals()
        post_table(engine, layers[index], moves)


def holds(c: Assignment) -> bool:
    word, states, symbols, transitions = c.values(0), c.values(1), c.constant(2), c.constants(3)
    for state in states:
        if not 1 <= state <= transitions.size() // symbols:
            return False
    for index in range(word.size()):
        if not 1 <= word[index] <= symbols:
            return False
        if transitions[(states[index] - 1) * symbols + word[index] - 1] != states[index + 1]:
            return False
    return True
