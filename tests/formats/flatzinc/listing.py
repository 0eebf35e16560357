"""Lists a model's solutions as Python values, sets included."""

import ast
import re

from fzn_hcsp.flat_solver import FlatSolver
from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from fzn_hcsp.formats.output import render_solution
from fzn_hcsp.model.settings import Settings


def printed(model):
    """The text of each solution, in the order found."""
    solver = FlatSolver(model, Settings(all_solutions=not model.direction))
    return [render_solution(model, found).decode() for found in iter(solver.next_solution, None)]


def rows(text):
    """Each solution as a tuple of its scalar outputs. A set is a sorted tuple."""
    warnings = []
    solutions = printed(read_flatzinc(text.encode(), warnings.append))
    assert not warnings
    return [tuple(map(_value, re.findall(r" = (?!array)(.*);", each))) for each in solutions]


def _value(text):
    if text.startswith("{"):
        return tuple(ast.literal_eval(f"[{text[1:-1]}]"))
    return ast.literal_eval(text.capitalize())
