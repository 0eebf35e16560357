"""The grammar and the compiled reader accept the same language."""

import random
import re
from collections import Counter

import pytest
from lark import UnexpectedInput

from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from fzn_hcsp.formats.flatzinc.syntax import grammar
from fzn_hcsp.model.errors import InputError

PRELUDE = "var 1..3: x; var bool: p; array [1..2] of var int: xs = [x, 2];\n"
ITEMS = [
    "predicate f(array [int, 1..2] of var int: a, var set of {1, 2}: s, 0.5..1e3: r);",
    "predicate g(set of int: s, var float: r, set of float: t, bool: q, {1.0}: u);",
    "predicate h();",
    "int: k = -0x1F;",
    "float: r = 2.5E-3;",
    "set of int: s = {1, 0o7, 3};",
    "array [1..3] of set of int: ss = [1..2, {}, {4}];",
    "array [1..2] of var bool: ps :: output_array([1..2]) = [p, false];",
    "var {1, 3}: y :: output_var :: a = x;",
    'var int: z :: a(b(), [1, 2, 3, [], c([true])], "s\\"%[1,2,3,", 1.0..2.0, {1, 2.0}, 1..2);',
    "constraint int_lin_le([1, -2], xs, 3) :: domain :: a(x, xs, p, b(1)); % [1, 2, 3,",
    "constraint bool_clause([], [p, true, p, p]);",
    "constraint set_in_reif(x, 1..2, p);",
    "var 1..2 union 4..5 union 7..6: u;",
    "array [1..2] of var set of 1..2 union 4..4: unnamed;",
    "constraint int_ge(xs[1], xs[2]) :: a(xs[2], [z[1], z[2], z[3], z[4]]);",
]
GOALS = [
    "solve satisfy;",
    "solve :: a(x(1), [xs, xs[1], 1.5, {}], 1..2) :: b minimize x;",
    "solve :: seq_search([int_search(xs, smallest, indomain)]) maximize 3;",
]
TOKEN = re.compile(r'"(?:\\.|[^"])*"|-?\d+\.\d\w*|-?\w+|::|\.\.|\S')
TOKENS = sorted(set(TOKEN.findall(" ".join(ITEMS + GOALS))))
LETTERS = list('0189xoeE_-+.:,;"\\%\n\r\t\v\f \0\x1c\x85\xa0\xe9()[]{}=')


def mutate(text, rng):
    """A few edits, either to tokens or to characters."""
    by_token = rng.random() < 0.6
    parts, alphabet = (TOKEN.findall(text), TOKENS) if by_token else (list(text), LETTERS)
    for _ in range(rng.choice([0, 1, 1, 1, 2, 3])):
        start = rng.randrange(len(parts) + 1)
        parts[start : start + rng.randint(0, 2)] = rng.choices(alphabet, k=rng.randint(0, 2))
    return (" " if by_token else "").join(parts)


def random_text(rng):
    item, goal = rng.choice(ITEMS), rng.choice(GOALS)
    if rng.random() < 0.8:
        return f"{PRELUDE}{mutate(item, rng)}\n{goal}"
    return f"{PRELUDE}{item}\n{mutate(goal, rng)}"


def is_grammatical(text):
    try:
        grammar().parse(text)
    except UnexpectedInput:
        return False
    return True


def verdict(text):
    try:
        read_flatzinc(text.encode("latin-1"), lambda _: None)
    except InputError as error:
        return "bad syntax" if error.cause.startswith("syntax error") else "bad meaning"
    return "good"


@pytest.mark.parametrize("seed", range(4))
def test_reader_and_grammar_agree(seed):
    rng = random.Random(seed)
    verdicts = Counter()
    for _ in range(1000):
        text = random_text(rng)
        found = verdict(text)
        assert found != ("bad syntax" if is_grammatical(text) else "good"), text
        verdicts[found] += 1
    assert min(verdicts["good"], verdicts["bad syntax"]) > 2 * verdicts["bad meaning"]


def test_every_truncation_is_a_syntax_error():
    text = PRELUDE + "\n".join([*ITEMS, GOALS[1]])
    assert verdict(text) == "good"
    ends = [match.end() for match in TOKEN.finditer(text)][:-1]
    assert {verdict(text[:end]) for end in ends} == {"bad syntax"}
