"""Each global of MiniZinc's library, in each context, against a statement of its meaning."""

import os
import shutil

import pytest
from mzn_batches import faults_of
from mzn_cases import CONTEXTS, Array, Case, Global, Use
from mzn_functions import FUNCTIONS
from mzn_graphs import GRAPHS, LANGUAGES
from mzn_resources import RESOURCES, take_turns
from mzn_values import CHANNELLING, COUNTING, LEXICOGRAPHIC, ORDERING, is_sequential

from support.generators import seeded

pytestmark = pytest.mark.skipif(not shutil.which("minizinc"), reason="needs MiniZinc")

FAMILIES = {
    "counting": COUNTING,
    "ordering": ORDERING,
    "lexicographic": LEXICOGRAPHIC,
    "channelling": CHANNELLING,
    "resources": RESOURCES,
    "graphs": GRAPHS,
    "languages": LANGUAGES,
    "functions": FUNCTIONS,
}


@pytest.fixture
def environment(tmp_path):
    return os.environ | {"HOME": str(tmp_path)}


@pytest.mark.parametrize("family", FAMILIES)
def test_all_solutions_in_every_context(family, environment):
    for rng in seeded(family, 1):
        uses = [Use(definition, rng) for definition in FAMILIES[family] * 2]
        cases = [Case(use, context) for use in uses for context in CONTEXTS]
        faults = faults_of([case for case in cases if case.solutions], environment)
        impossible = [case for case in cases if not case.solutions]
        for case in rng.sample(impossible, min(1, len(impossible))):  # each needs a run of its own
            faults += faults_of([case], environment)
        assert not faults, "\n\n".join(faults)


def long_sequence(d):
    return Array([*range(1, 321), *(d.int(320, 324) for _ in range(3))])


def many_tasks(d):
    """Tasks of no duration pad out three that matter."""
    return [Array([*(d.int(0, 2) for _ in range(3)), *[pad] * 200]) for pad in (1, 0)]


def test_the_forms_that_long_arrays_take(environment):
    definitions = [
        Global("seq_precede_chain", lambda d: [long_sequence(d)], is_sequential),
        Global(
            "value_precede_chain([v | v in 2..323], {})",
            lambda d: [long_sequence(d)],
            lambda xs: is_sequential([x for x in xs if x <= 323]),
        ),
        Global("disjunctive", many_tasks, lambda s, d: take_turns(s, d, is_strict=False)),
    ]
    for rng in seeded("long", 1):
        cases = [Case(Use(definition, rng), "plain") for definition in definitions]
        assert not faults_of(cases, environment)
