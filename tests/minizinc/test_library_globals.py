"""Each global of MiniZinc's library, in each context, against a statement of its meaning."""

import os
import shutil

import pytest

from mzn_batches import faults_of
from mzn_cases import CONTEXTS, Case, Use
from mzn_graphs import GRAPHS, LANGUAGES
from mzn_resources import RESOURCES
from mzn_values import CHANNELLING, COUNTING, LEXICOGRAPHIC, ORDERING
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
}


@pytest.mark.parametrize("family", FAMILIES)
def test_all_solutions_in_every_context(family, tmp_path):
    environment = os.environ | {"HOME": str(tmp_path)}
    for rng in seeded(family, 2):
        uses = [Use(definition, rng) for definition in FAMILIES[family]]
        cases = [Case(use, context) for use in uses for context in CONTEXTS]
        faults = faults_of([case for case in cases if case.solutions], environment)
        impossible = [case for case in cases if not case.solutions]
        for case in rng.sample(impossible, min(1, len(impossible))):  # each needs a run of its own
            faults += faults_of([case], environment)
        assert not faults, "\n\n".join(faults)
