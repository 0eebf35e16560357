"""The fuzzer's targets, on its seeds and on seeded mutations of them."""

import pytest
from fuzz_mutations import DICTIONARIES, mutate
from fuzz_seeds import SEEDS
from fuzz_targets import SMALL_LIMITS, TARGETS

from fzn_hcsp.formats import limits
from support.generators import seeded


def is_accepted(name, data):
    try:
        return TARGETS[name](data)
    except Exception as error:
        error.add_note(repr(data))
        raise


@pytest.mark.parametrize("name", TARGETS)
def test_seeds_are_accepted_and_mutants_cause_no_fault(name, monkeypatch):
    for limit, value in SMALL_LIMITS.items():
        monkeypatch.setattr(limits, limit, value)
    seeds = SEEDS[name]()
    assert [seed for seed in seeds if not is_accepted(name, seed)] == []
    mutants = (mutate(rng.choice(seeds), rng, DICTIONARIES[name]) for rng in seeded(name, 100))
    assert {is_accepted(name, mutant) for mutant in mutants} == {True, False}
