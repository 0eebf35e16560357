"""Fails one of Python's allocations while a solver loads and searches, each in turn.

Many are in C functions that cannot raise. Prints the optimum or the exception of each run.
"""

import _testcapi

import fzn_hcsp as hcsp
from fzn_hcsp.allocation.guard import guarded_solver
from fzn_hcsp.api.translation import Translation
from fzn_hcsp.flat_solver import FlatSolver
from fzn_hcsp.model.settings import Settings


def optimum(translation, failing):
    flat, settings, best = translation.flat_model(-1, translation.visible), Settings(), None
    try:
        _testcapi.set_nomemory(failing, failing + 1)
        solver = guarded_solver(FlatSolver, flat, settings)
        while solution := solver.next_solution():
            best = solution
    except MemoryError:
        return "MemoryError"
    finally:
        _testcapi.remove_mem_hooks()
    return best.value(translation.objective)


def main():
    model = hcsp.Model()
    a, b, c, d = items = [model.int_var(1, 6) for _ in range(4)]
    model.add([hcsp.all_different(items), a * b == c + d + 1, a + 2 * c <= 3 * d])
    model.add(hcsp.table([a, b, c], [[3, 4, 5], [2, 6, 5], [2, 4, 1], [6, 2, 5], [4, 3, 6]]))
    model.maximize(a + b + c + d)
    translation = Translation(model)
    for failing in [10**9, *range(400)]:
        print(optimum(translation, failing))


if __name__ == "__main__":
    main()
