"""Decides a list of SMT-LIB assertions."""

from typing import NamedTuple

from fzn_hcsp.flat_solver import FlatSolver
from fzn_hcsp.model.builder import Builder
from fzn_hcsp.model.errors import InputError
from fzn_hcsp.model.flatten.flattener import Evaluator, Flattener
from fzn_hcsp.model.flatten.nodes import Node
from fzn_hcsp.model.plan import Output
from fzn_hcsp.model.settings import Settings
from fzn_hcsp.search.deadline import OutOfTime, poll_for

UNBOUNDED_PATIENCE = 10.0  # seconds
UNBOUNDED = "some integers have no bounds within -2^60..2^60 that the assertions state"


class SatAnswer(NamedTuple):
    word: str
    model: Evaluator | None = None
    reason: str = ""  # of `unknown`, as SMT-LIB words it
    detail: str = ""


def check(assertions: list[tuple[Node, int]], time_limit: float | None) -> SatAnswer:
    """An assertion is a formula and its line."""
    poll = poll_for(time_limit)
    flattener = Flattener(Builder())
    try:
        for formula, line in assertions:
            flattener.require(formula, line)
            poll()
        model = flattener.builder.build()
        operands = list(flattener.variables.values())
        model.outputs = [Output("constants", operands, False, None)]
        solver = FlatSolver(model, Settings())
    except OutOfTime:
        return SatAnswer("unknown", None, "timeout", "the time is up")
    except (InputError, OverflowError) as error:
        cause = error.cause if isinstance(error, InputError) else "a number is too large"
        return SatAnswer("unknown", None, "incomplete", cause)
    gives_up = solver.assumed_bounds and time_limit is None
    solver.set_poll(poll_for(UNBOUNDED_PATIENCE) if gives_up else poll)
    try:
        solution = solver.next_solution()
    except OutOfTime:
        return SatAnswer("unknown", None, "timeout", UNBOUNDED if gives_up else "the time is up")
    if solution is not None:
        values = {node: solution.value(x) for node, x in flattener.variables.items()}
        return SatAnswer("sat", Evaluator(lambda node: values.get(node, 0)))
    if not solver.is_conclusive():
        return SatAnswer("unknown", None, "incomplete", UNBOUNDED)
    return SatAnswer("unsat")
