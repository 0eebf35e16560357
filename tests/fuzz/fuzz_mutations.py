"""A dictionary for each language, and mutations of whole tokens, which often leave a text legal."""

import re

from fzn_hcsp.formats.flatzinc.annotations import ROLES
from fzn_hcsp.formats.flatzinc.rewriting import rules
from fzn_hcsp.formats.flatzinc.scanner import KEYWORDS
from fzn_hcsp.formats.flatzinc.signatures import BUILTINS
from fzn_hcsp.formats.smtlib import terms
from fzn_hcsp.proof.reader import TESTS
from support.generators import CHOICES, SELECTIONS

CONSTRAINTS = [*(row[0] for row in BUILTINS), *rules.PLAIN, *rules.REIFIABLE, "_reif", "_imp"]
SEARCHES = """int_search bool_search set_search seq_search priority_search warm_start
    warm_start_array relax_and_reconstruct restart_luby restart_geometric complete""".split()
FLATZINC = [*CONSTRAINTS, *SEARCHES, *SELECTIONS, *CHOICES, *ROLES, *map(bytes.decode, KEYWORDS)]
JSON_KEYS = "variables arrays constraints output solve version type domain rhs ann a id args string"
COMMANDS = """assert check-sat check-sat-assuming declare-const declare-fun define-fun define-const
    push pop reset reset-assertions get-value get-model get-info echo exit set-option set-info
    :named :print-success :reason-unknown Int Bool alldiff""".split()
DICTIONARIES = {
    "flatzinc": [*FLATZINC, *':: .. [] {} [1] 1..0 0x1F 0o7 1.5 1e308 "" %'.split()],
    "json": [*FLATZINC, *JSON_KEYS.split(), *r'[] {} [[1,0]] null NaN 1e400 "\ud800"'.split()],
    "drcp": [*TESTS, *"a i n c c:1 l:nogood UNSAT [ ] int {}".split()],
    "smtlib": [*COMMANDS, *sorted(terms.RESERVED), *'() | "" ; #x1F 1.5'.split()],
}
EDGES = [
    sign * (2**power + step)
    for power in (6, 12, 31, 32, 59, 60, 62, 63, 64)
    for step in (-1, 0, 1)
    for sign in (1, -1)
]
TOKEN = re.compile(rb"-?\d+|[A-Za-z_][\w-]*|\s+|.", re.DOTALL)
NUMBER = re.compile(rb"-?\d+")
WORD = re.compile(rb"[A-Za-z_]")
BRACKETED = re.compile(rb"\[[^\[\]]*\]|\{[^{}]*\}|\([^()]*\)|-?\d+\.\.-?\d+")


def mutate(data, rng, dictionary):
    for _ in range(rng.choice((1, 1, 1, 2, 3))):
        data = rng.choice(MUTATIONS)(data, rng, dictionary)
    return data


def _replace(data, rng, matches, replacement):
    if not matches:
        return data
    match = rng.choice(matches)
    return data[: match.start()] + replacement(match[0]) + data[match.end() :]


def _tokens(data, kind=TOKEN):
    return [match for match in TOKEN.finditer(data) if kind.match(match[0])]


def _change_a_number(data, rng, dictionary):
    value = rng.choice(EDGES) if rng.random() < 0.5 else rng.randint(-2, 9)
    return _replace(data, rng, _tokens(data, NUMBER), lambda _: b"%d" % value)


def _borrow_a_name(data, rng, dictionary):
    """One of about the same length is likely to be of the same kind."""

    def similar(name):
        return rng.choice([other[0] for other in names if abs(len(other[0]) - len(name)) <= 1])

    names = _tokens(data, WORD)
    return _replace(data, rng, names, similar)


def _put_in_a_word(data, rng, dictionary):
    places = _tokens(data, rng.choice((WORD, TOKEN)))
    return _replace(data, rng, places, lambda _: rng.choice(dictionary).encode())


def _drop_or_repeat_a_token(data, rng, dictionary):
    return _replace(data, rng, _tokens(data), lambda token: token * rng.choice((0, 2, 200)))


def _change_a_group(data, rng, dictionary):
    def other(group):
        return rng.choice([rng.choice(groups)[0], group[:1] + group[-1:]])

    groups = list(BRACKETED.finditer(data))
    return _replace(data, rng, groups, other)


def _drop_or_copy_a_line(data, rng, dictionary):
    lines = data.split(b"\n")
    place = rng.randrange(len(lines))
    lines[place : place + 1] = rng.choice([[], [lines[place], rng.choice(lines)]])
    return b"\n".join(lines)


MUTATIONS = [
    *[_change_a_number] * 4,
    *[_borrow_a_name, _change_a_group, _drop_or_copy_a_line] * 2,
    _put_in_a_word,
    _drop_or_repeat_a_token,
]
