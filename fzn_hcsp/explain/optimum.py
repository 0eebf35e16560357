"""Turns "why is this the optimum?" into "why is there no solution?"."""

from fzn_hcsp.explain.oracle import Oracle
from fzn_hcsp.explain.problem import Problem
from fzn_hcsp.model.builder import operand_of
from fzn_hcsp.model.errors import InternalError
from fzn_hcsp.model.settings import Settings


def find_optimum(oracle: Oracle) -> tuple[int, bool]:
    """Of a problem that has a solution. Also says whether that rests on the solver's range."""
    problem = oracle.problem
    part = problem.part(problem.everything())
    part.model.direction = problem.model.direction
    part.model.objective = part.operand(problem.model.objective)
    solver, best = oracle.start(part.model, Settings(free_search=True)), None
    while solution := solver.next_solution():
        oracle.poll()
        best = solution.value(part.model.objective)
    if best is None:
        raise InternalError("a second search found no solution")
    return best, not solver.is_conclusive()


def better_than(problem: Problem, value: int) -> Problem:
    """The last user constraint of the result asks for an objective that beats `value`."""
    sides = [[problem.model.objective], [operand_of(value)]]
    return problem.with_constraint("lt", sides[:: problem.model.direction])
