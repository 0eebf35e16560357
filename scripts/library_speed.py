"""Times building and loading a large model, in CPU seconds: `library_speed.py hcsp|arrays|cp-sat`.

The model has 100,000 constraints of three terms over 10,000 variables. Loading is the first call
of `solve`, which has next to nothing to search for. CP-SAT only builds.
"""

import random
import sys
from time import process_time

VARIABLES, CONSTRAINTS = 10_000, 100_000


def timed(label, work):
    started = process_time()
    made = work()
    print(f"{label:<24}{process_time() - started:6.2f} s")
    return made


def build_with_loop(model, new_variable, rows):
    x = [new_variable(0, 100, f"x{index}") for index in range(VARIABLES)]
    for i, j, k in rows:
        model.add(x[i] + 2 * x[j] - x[k] <= 150)
    return x


def build_with_arrays(model, columns):
    x = model.int_array(VARIABLES, 0, 100, "x")
    model.add(x[columns[0]] + 2 * x[columns[1]] - x[columns[2]] <= 150)
    return x


def main(way):
    rng = random.Random(0)
    rows = [rng.sample(range(VARIABLES), 3) for _ in range(CONSTRAINTS)]
    if way == "cp-sat":
        from ortools.sat.python.cp_model import CpModel

        model = CpModel()
        timed("build", lambda: build_with_loop(model, model.new_int_var, rows))
        return
    import numpy as np

    from fzn_hcsp import Model, Solver

    model, columns = Model(), np.array(rows).T
    model.minimize(model.bool_array(1).sum())
    Solver(model).solve()  # imports are not timed
    model = Model()
    if way == "arrays":
        x = timed("build", lambda: build_with_arrays(model, columns))
    else:
        x = timed("build", lambda: build_with_loop(model, model.int_var, rows))
    solver = Solver(model)
    assert timed("load and solve", solver.solve)
    model.add(x[0] + x[1] + x[2] >= 5)
    assert timed("one more constraint", solver.solve)
    model.minimize(x[0] + x[1] + x[2])
    assert timed("a new objective", solver.solve).objective == 5


if __name__ == "__main__":
    main(*sys.argv[1:])
