"""`regular(word, states, the number of symbols, transitions)`. Symbols and states count from 1."""

import cython
from cython.cimports.fzn_hcsp.constraints.table import post_table
from cython.cimports.fzn_hcsp.engine.types import View, within
from cython.cimports.fzn_hcsp.model.arguments import Assignment
from cython.cimports.fzn_hcsp.native import check_signals, i64, vector
from cython.cimports.fzn_hcsp.posting.arguments import Posting
from cython.cimports.fzn_hcsp.propagators.extensional.automaton import Automaton, post_layer

MAX_SYMBOLS = cython.declare(i64, 64)  # of an `Automaton`


def post(c: Posting) -> None:
    """A propagator for each letter. A table stands in where the automaton's cannot serve."""
    engine, word, states = c.engine, c.views(0), c.views(1)
    symbols, transitions = c.constant(2), c.constants(3)
    for state in states:
        engine.require(within(state, 1, transitions.size() // symbols))
    for letter in word:
        engine.require(within(letter, 1, symbols))
    automaton = Automaton()
    if symbols <= MAX_SYMBOLS:
        automaton.arrange(symbols, transitions)
    rows = _as_rows(symbols, transitions)
    layer = cython.declare(vector[View])
    for index in range(0 if engine.domains.failed else word.size()):
        check_signals()
        layer.assign(1, states[index])
        layer.push_back(word[index])
        layer.push_back(states[index + 1])
        if symbols <= MAX_SYMBOLS and not _has_repeat(layer):
            post_layer(engine, automaton, layer[0], layer[1], layer[2])
        else:
            post_table(engine, layer, rows)


@cython.cfunc
def _as_rows(symbols: i64, transitions: vector[i64]) -> vector[i64]:
    rows = cython.declare(vector[i64])
    for index in range(transitions.size()):
        rows.push_back(index // symbols + 1)
        rows.push_back(index % symbols + 1)
        rows.push_back(transitions[index])
    return rows


@cython.cfunc
def _has_repeat(layer: vector[View]) -> bool:
    for index in range(3):
        if layer[index].var >> 1 == layer[(index + 1) % 3].var >> 1 > 0:
            return True
    return False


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
