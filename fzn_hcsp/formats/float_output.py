"""Writes the solutions of a model with floats, in the form that MiniZinc reads."""

from fzn_hcsp.formats.output import render_solution
from fzn_hcsp.model.floats import FloatModel, FloatOutput, FloatSolution


def render_float_solution(model: FloatModel, solution: FloatSolution) -> bytes:
    lines = render_solution(model.integers, solution.integers).splitlines(keepends=True)
    for earlier, output in enumerate(model.outputs):
        lines.insert(output.position + earlier, _line(output, solution).encode())
    return b"".join(lines)


def _line(output: FloatOutput, solution: FloatSolution) -> str:
    values = ",".join([spell_float(solution.value(term)) for term in output.terms])
    if output.shape is None:
        return f"{output.name} = {values};\n"
    ranges = "".join(f"{first}..{last}," for first, last in output.shape)
    return f"{output.name} = array{len(output.shape)}d({ranges}[{values}]);\n"


def spell_float(value: float) -> str:
    """The fewest digits that give the same double back. There is no negative zero."""
    return repr(value + 0.0)
