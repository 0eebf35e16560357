"""Solves FlatZinc with floats in this process, and writes it from Python values."""

import os
from dataclasses import dataclass
from fractions import Fraction

from fzn_hcsp.floats.precision import Tolerances
from fzn_hcsp.floats.solver import solver_for
from fzn_hcsp.formats.flatzinc.reader import read_any_flatzinc
from fzn_hcsp.model.settings import Settings

SEEDS = int(os.environ.get("HCSP_SEEDS", "1"))


class OutOfPolls(Exception):
    pass


@dataclass
class Outcome:
    solutions: list[dict]
    status: str  # complete, unbounded, unsure or stopped
    method: str
    statistics: dict


def solve(text, *, listing=False, polls=20_000, tolerances=None, **settings):
    """Work is limited by counting polls, so an outcome does not depend on the machine."""
    model = read_any_flatzinc(text.encode(), fail, None, None)
    settings = Settings(all_solutions=listing, **settings)
    solver = solver_for(model, settings, tolerances or Tolerances())
    left = iter(range(polls))

    def poll():
        if next(left, None) is None:
            raise OutOfPolls

    solver.set_poll(poll)
    solutions, status = [], "stopped"
    try:
        while (solution := solver.next_solution()) is not None:
            solutions.append(_shown(model, solution))
            if not (listing or model.direction):
                break
        else:
            status = "complete" if solver.is_conclusive() else "unsure"
            status = "unbounded" if solver.is_unbounded else status
    except OutOfPolls:
        pass
    return Outcome(solutions, status, type(solver).__name__, solver.statistics())


def fail(warning):
    raise AssertionError(warning)


def _shown(model, solution):
    values = {
        each.name: solution.integers.value(each.operands[0]) for each in model.integers.outputs
    }
    return values | {each.name: solution.value(each.terms[0]) for each in model.outputs}


def spelt(value):
    if isinstance(value, list):
        return f"[{','.join(map(spelt, value))}]"
    return repr(float(value)) if isinstance(value, Fraction) else str(value)


class Writer:
    """Every variable is shown. A Fraction is written as a float."""

    def __init__(self):
        self.declarations, self.constraints = [], []

    def variable(self, kind):
        name = f"v{len(self.declarations)}"
        self.declarations.append(f"var {kind}: {name} :: output_var;")
        return name

    def real(self, lo=None, hi=None):
        if lo is not None and hi is not None:
            return self.variable(f"{float(lo)}..{float(hi)}")
        x = self.variable("float")
        for pair in [(lo, x)] * (lo is not None) + [(x, hi)] * (hi is not None):
            self.post("float_le", *(end if end is x else float(end) for end in pair))
        return x

    def converted(self, integer):
        x = self.real()
        self.post("int2float", integer, x)
        return x

    def post(self, name, *arguments):
        self.constraints.append(f"constraint {name}({','.join(map(spelt, arguments))});")

    def text(self, goal="satisfy"):
        return "\n".join([*self.declarations, *self.constraints, f"solve {goal};"])
