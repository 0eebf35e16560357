"""A proof's steps as plain data, from the compiled reader."""

from math import inf

import cython
from cython.cimports.fzn_hcsp.native import i64
from cython.cimports.fzn_hcsp.proof.reader import ProofReader
from cython.cimports.fzn_hcsp.proof.types import Line, Test

from fzn_hcsp.model.value_sets import complement

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from io import BufferedIOBase

    from fzn_hcsp.explain.steps import ProofLine, SetAtom


def proof_lines(stream: "BufferedIOBase", names: dict[str, int]) -> "Iterator[ProofLine]":
    """Each step's id, tag, premises, conclusion and hints. Only a nogood has a list of hints."""
    reader = ProofReader(stream, names)
    while (kind := reader.advance()) in (Line.INFERENCE, Line.NOGOOD):
        premises = [_atom(reader, reader.premises[n]) for n in range(reader.premises.size())]
        if kind == Line.NOGOOD:
            hints = [reader.hints[n] for n in range(reader.hints.size())]
            yield reader.step, 0, premises, None, hints
        else:
            conclusion = None if reader.conclusion < 0 else _atom(reader, reader.conclusion)
            yield reader.step, reader.tag, premises, conclusion, None


@cython.cfunc
def _atom(reader: ProofReader, number: i64) -> "SetAtom":
    atom = reader.atoms[number]
    if atom.test == Test.AT_LEAST:
        return atom.subject, ((atom.value, inf),)
    if atom.test == Test.AT_MOST:
        return atom.subject, ((-inf, atom.value),)
    run = ((atom.value, atom.last if atom.test >= Test.INSIDE else atom.value),)
    return atom.subject, run if atom.test in (Test.EQUAL, Test.INSIDE) else complement(run)
