"""One function for each reader. It says whether the input was accepted; any exception is a fault.

An error in the input is no fault, provided that it is one of ours and fits on a line.
"""

import io
import operator
import random
import zlib
from itertools import count, islice

from fzn_hcsp.flat_solver import FlatSolver
from fzn_hcsp.formats.output import render_solution
from fzn_hcsp.formats.source import model_in
from fzn_hcsp.formats.streams import lines_of, narrow_bytes_of
from fzn_hcsp.model.errors import InputError
from fzn_hcsp.model.settings import LEARNING_MODES, Settings
from fzn_hcsp.proof.checker import check_proof
from fzn_hcsp.proof.errors import InvalidProof
from fzn_hcsp.search.deadline import OutOfTime
from fzn_hcsp.tools.smt.script import Script
from support.generators import random_settings

# For `formats.limits`. Short inputs then reach the limits, and the work within them stays brief.
SMALL_LIMITS = {
    "MAX_DECOMPRESSED": 1 << 16,
    "MAX_ELEMENTS": 50,
    "MAX_UNNAMED": 500,
    "MAX_UNFOLDED": 500,
    "MAX_OPERANDS": 20_000,
    "MAX_CASE_OPERANDS": 2000,
    "MAX_EXPANDED": 2000,
}
MOST_SOLUTIONS = 8
MOST_SLICES = 12
SLICE_WORK = 200
SECONDS_PER_CHECK_SAT = 0.05
PROOF_MARK = b"\n====\n"  # between a model and its proof


def flatzinc(data):
    """Either form. An accepted model is also searched, under settings that its text picks."""
    settings = random_settings(random.Random(zlib.crc32(data)), LEARNING_MODES)
    try:
        model = model_in(data, "model.fzn", _check_message)
        for solution in _first_solutions(model, **settings):
            assert render_solution(model, solution).isascii()
    except InputError as error:
        _check_message(error.cause)
        return False
    return True


def drcp(data):
    """What an accepted proof claims is held against the solver's solutions."""
    text, _, proof = data.partition(PROOF_MARK)
    names = {}
    try:
        model = model_in(text, "model.fzn", _check_message, names)
        with narrow_bytes_of(_file_of(proof)) as stream:
            claim = check_proof(model, names, stream)
        for solution in _first_solutions(model):
            assert claim.startswith("every solution has"), claim
            name, test, bound = claim.partition(",")[0].split()[3:]
            holds = operator.ge if test == ">=" else operator.le
            assert holds(solution.value(names[name]), int(bound)), claim
    except (InputError, InvalidProof) as error:
        _check_message(error.cause)
        return False
    return True


def smtlib(data):
    def say(response):
        assert response.encode(errors="surrogateescape")

    return Script(say, _check_message, SECONDS_PER_CHECK_SAT).run(lines_of(_file_of(data)))


TARGETS = {"flatzinc": flatzinc, "json": flatzinc, "drcp": drcp, "smtlib": smtlib}


def _first_solutions(model, slice_work=SLICE_WORK, **settings):
    def poll():
        if next(slices) >= MOST_SLICES:
            raise OutOfTime

    slices = count()
    settings |= {"all_solutions": not model.direction, "slice_work": min(slice_work, SLICE_WORK)}
    solver = FlatSolver(model, Settings(**settings))
    solver.set_poll(poll)
    try:
        yield from islice(iter(solver.next_solution, None), MOST_SOLUTIONS)
    except OutOfTime:
        pass


def _file_of(data):
    return io.BufferedReader(io.BytesIO(data))


def _check_message(message):
    assert message and message.isprintable(), repr(message)
