"""Writes small proofs, and runs the checker on text."""

import io

from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from fzn_hcsp.proof.checker import check_proof
from fzn_hcsp.proof.errors import InvalidProof

UNFINISHED = "the proof ends without a conclusion"


def checker_of(model_text):
    """A function from a proof to its claim, or to its fault as `line: cause`."""
    names = {}
    model = read_flatzinc(model_text.encode(), print, names)

    def check(proof):
        try:
            return check_proof(model, names, io.BytesIO(proof.encode()))
        except InvalidProof as fault:
            return f"{fault.line}: {fault.cause}"

    return check


def inference(premises, conclusion=None):
    """One step from the model's only constraint. An atom is a name, a test and a value."""
    atoms = [*premises, conclusion] if conclusion else premises
    lines = [f"a {code} [{name} {test} {k}]" for code, (name, test, k) in enumerate(atoms, 1)]
    codes = [*range(1, len(premises) + 1), 0, *[len(atoms)] * bool(conclusion)]
    return "\n".join([*lines, f"i 2 {' '.join(map(str, codes))} c:1\n"])


def accepts(check, premises, conclusion=None):
    answer = check(inference(premises, conclusion))
    assert answer.endswith(UNFINISHED) or "from constraint 1" in answer
    return answer.endswith(UNFINISHED)


def pigeons(count, holes):
    lines = [f"var 1..{holes}: p{index};" for index in range(count)]
    lines += [f"constraint int_ne(p{i}, p{j});" for i in range(count) for j in range(i)]
    return "\n".join([*lines, "solve satisfy;"])
