"""Once this is imported, flat models and solutions can be pickled, for the same build to read."""

import copyreg
from typing import Any

import cython
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel, Solution
from cython.cimports.fzn_hcsp.model.pickling import bytes_of, fill


def _reduce_model(model: FlatModel) -> tuple[Any, Any]:
    return _model_of, (
        bytes_of(model.variables),
        bytes_of(model.constraints),
        bytes_of(model.arguments),
        bytes_of(model.operands),
        (model.direction, model.objective, model.outputs, model.plan),
    )


def _model_of(
    variables: bytes, constraints: bytes, arguments: bytes, operands: bytes, rest: Any
) -> FlatModel:
    model = FlatModel()
    fill(model.variables, cython.cast(cython.p_char, variables), len(variables))
    fill(model.constraints, cython.cast(cython.p_char, constraints), len(constraints))
    fill(model.arguments, cython.cast(cython.p_char, arguments), len(arguments))
    fill(model.operands, cython.cast(cython.p_char, operands), len(operands))
    model.direction, model.objective, model.outputs, model.plan = rest
    return model


def _reduce_solution(solution: Solution) -> tuple[Any, Any]:
    return _solution_of, (bytes_of(solution.values),)


def _solution_of(values: bytes) -> Solution:
    solution = Solution()
    fill(solution.values, cython.cast(cython.p_char, values), len(values))
    return solution


copyreg.pickle(FlatModel, _reduce_model)
copyreg.pickle(Solution, _reduce_solution)
