"""Fuzzes one target: `TARGET FOLDER [libFuzzer's arguments]`. `scripts/fuzz` runs this."""

import json
import random
import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["fzn_hcsp"]):
    from fuzz_mutations import DICTIONARIES, mutate
    from fuzz_seeds import SEEDS
    from fuzz_targets import SMALL_LIMITS, TARGETS

    from fzn_hcsp.formats import limits
    from fzn_hcsp.formats.flatzinc import json_form, syntax
    from fzn_hcsp.formats.flatzinc.rewriting import set_annotations

LATE_IMPORTS = (json_form, set_annotations, syntax)  # named here so that they are instrumented
SHARE_OF_TOKEN_MUTATIONS = 0.7
OPTIONS = [
    "-max_len=4096",
    "-len_control=0",
    "-mutate_depth=2",  # with more, hardly a text stays legal
    "-timeout=20",
    "-detect_leaks=0",  # Python keeps memory by design
    "-print_final_stats=1",
]


def prepare(name, folder):
    """Writes the seeds and the dictionary, and returns the arguments that name them."""
    corpus = folder / "corpus"
    corpus.mkdir(exist_ok=True)
    for number, seed in enumerate(SEEDS[name]()):
        (corpus / f"seed-{number}").write_bytes(seed)
    (folder / "words").write_text("\n".join(map(json.dumps, DICTIONARIES[name])))
    return [f"-dict={folder}/words", str(corpus)]


def main():
    name, folder, *arguments = sys.argv[1:]

    def mutator(data, max_size, seed):
        rng = random.Random(seed)
        if rng.random() < SHARE_OF_TOKEN_MUTATIONS:
            return mutate(data, rng, DICTIONARIES[name])[:max_size]
        return atheris.Mutate(data, max_size)

    def target(data):
        TARGETS[name](data)

    vars(limits).update(SMALL_LIMITS)
    if all(argument.startswith("-") for argument in arguments):  # no file to replay
        arguments += prepare(name, Path(folder))
    options = [*OPTIONS, f"-artifact_prefix={folder}/", *arguments]
    atheris.Setup([sys.argv[0], *options], target, custom_mutator=mutator)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
