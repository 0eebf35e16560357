"""That a deterministic automaton accepts a word."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fzn_hcsp.model.flatten import nodes as f
from fzn_hcsp.model.flatten.definitions import Domains, Nodes, named
from fzn_hcsp.model.flatten.nodes import Node
from fzn_hcsp.model.value_sets import of_values

MAX_TRANSITIONS = 1 << 24


class Automaton(NamedTuple):
    """Its states count from 1, which is the start."""

    size: int
    moves: dict[tuple[int, int], int]  # the next state, by state and letter
    accepting: frozenset[int]
    letters: range


def accepts(word: Nodes, arcs: Sequence[Sequence[int]], start: int, finals: Iterable[int]) -> Node:
    """An arc is a state, a letter and the next state. Raises ValueError for a bad automaton."""
    names = dict.fromkeys([start, *(arc[side] for arc in arcs for side in (0, 2))])
    states = {name: number for number, name in enumerate(names, 1)}
    letters = [letter for _, letter, _ in arcs] or [0]
    if (max(letters) - min(letters) + 1) * len(states) > MAX_TRANSITIONS:
        raise ValueError(
            "the automaton is too large: its states times its span of values pass 2^24"
        )
    moves: dict[tuple[int, int], int] = {}
    for state, letter, target in arcs:
        if moves.setdefault((states[state], letter), states[target]) != states[target]:
            raise ValueError(f"state {state} has two transitions for the value {letter}")
    accepting = frozenset(states[name] for name in finals if name in states)
    automaton = Automaton(len(states), moves, accepting, range(min(letters), max(letters) + 1))
    return f.global_(_define, _post, word, automaton)


def _define(_: Domains, word: Nodes, automaton: Automaton) -> Node:
    """A condition for each state that a prefix can reach."""
    letters: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for (state, letter), target in automaton.moves.items():
        letters[state][target].append(letter)
    reached = {1: f.ONE}
    for x in word:
        ways = defaultdict(list)
        for state, is_there in reached.items():
            for target, values in letters[state].items():
                ways[target].append(f.all_of(is_there, f.member(x, of_values(values))))
        reached = {state: named(f.any_of(*found)) for state, found in ways.items()}
    return f.any_of(*(p for state, p in reached.items() if state in automaton.accepting))


def _post(_: Domains, word: Nodes, automaton: Automaton) -> Node:
    """The solver's letters count from 1, and it has a transition for every pair: 0 for none."""
    size, moves, accepting, letters = automaton
    targets = (moves.get((state, x), 0) for state in range(1, size + 1) for x in letters)
    path = [f.ONE, *(f.variable(((1, size),)) for _ in word)]
    shifted = [f.total(x, f.number(1 - letters.start)) for x in word]
    run = f.native("regular", shifted, path, [f.number(len(letters))], map(f.number, targets))
    return f.all_of(run, f.member(path[-1], of_values(accepting)))
