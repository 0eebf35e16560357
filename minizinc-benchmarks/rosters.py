"""Proves 12-nurse, 14-day rosters optimal with the library and with CP-SAT on one worker.

Each has a cost for every assignment and a fairness term. The times are CPU seconds of solving,
without imports. CP-SAT is left out if `ortools` is not installed.
"""

import argparse
import random
from importlib.util import find_spec
from itertools import product
from statistics import geometric_mean
from time import process_time

import highspy  # noqa: F401  The LP would import it within the timed part.
from scripting import positive, run_script

import fzn_hcsp as hcsp

NURSES, DAYS, NEEDED = range(12), range(14), (3, 3, 2)
EARLY, LATE, NIGHT = SHIFTS = range(3)
FAIRNESS = ("spread", "bounds", "most-nights", "deviations", "squares")
REST_RULES = ("clauses", "sum", "implication")


class Ours:
    def __init__(self):
        self.model = hcsp.Model()
        self.add, self.int_var, self.bool_var = (
            self.model.add,
            self.model.int_var,
            self.model.bool_var,
        )

    def add_clause(self, literals):
        self.add(hcsp.any_of(literals))

    def add_if(self, literal, constraint):
        self.add(literal.implies(constraint))

    def maximum(self, items):
        return hcsp.maximum(items)

    def square(self, x):
        return x * x

    def minimize(self, cost, seconds):
        self.model.minimize(cost)
        result = hcsp.Solver(self.model).solve(time_limit=seconds)
        return result.objective if result.status == hcsp.Status.OPTIMAL else None


class CpSat:
    def __init__(self):
        from ortools.sat.python import cp_model

        self.library, self.model = cp_model, cp_model.CpModel()
        self.add, self.add_clause = self.model.add, self.model.add_bool_or

    def int_var(self, lo, hi):
        return self.model.new_int_var(lo, hi, "")

    def bool_var(self):
        return self.model.new_bool_var("")

    def add_if(self, literal, constraint):
        self.add(constraint).only_enforce_if(literal)

    def maximum(self, items):
        result = self.int_var(-len(DAYS), len(DAYS))
        self.model.add_max_equality(result, items)
        return result

    def square(self, x):
        root, result = self.int_var(0, len(DAYS)), self.int_var(0, len(DAYS) ** 2)
        self.add(root == x)
        self.model.add_multiplication_equality(result, [root, root])
        return result

    def minimize(self, cost, seconds):
        self.model.minimize(cost)
        solver = self.library.CpSolver()
        solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, seconds
        is_proved = solver.solve(self.model) == self.library.OPTIMAL
        return round(solver.objective_value) if is_proved else None


def add_rest(model, rule, night, morning):
    """No early or late shift follows a night."""
    if rule == "clauses":
        model.add_clause([~night, ~morning[EARLY]])
        model.add_clause([~night, ~morning[LATE]])
    elif rule == "sum":
        model.add(night + morning[EARLY] + morning[LATE] <= 1)
    else:
        model.add_if(night, morning[EARLY] + morning[LATE] == 0)


def unfairness(model, kind, works):
    loads = [sum(map(sum, days)) for days in works]
    if kind == "spread":
        return 5 * (model.maximum(loads) + model.maximum([-load for load in loads]))
    if kind == "bounds":
        least, most = model.int_var(0, len(DAYS)), model.int_var(0, len(DAYS))
        for load in loads:
            model.add(least <= load)
            model.add(load <= most)
        return 10 * (most - least)
    if kind == "most-nights":
        return 10 * model.maximum([sum(day[NIGHT] for day in days) for days in works])
    if kind == "deviations":
        return 3 * sum(model.maximum([load - 9, 9 - load]) for load in loads)
    return sum(map(model.square, loads))


def roster(model, fairness, rest_rule, seed):
    """Adds the rules, and returns the cost."""
    works = [[[model.bool_var() for _ in SHIFTS] for _ in DAYS] for _ in NURSES]
    for day, shift in product(DAYS, SHIFTS):
        model.add(sum(days[day][shift] for days in works) == NEEDED[shift])
    for days, day in product(works, DAYS):
        model.add(sum(days[day]) <= 1)
        if day >= 1:
            add_rest(model, rest_rule, days[day - 1][NIGHT], days[day])
        if day >= 5:
            model.add(sum(map(sum, days[day - 5 : day + 1])) <= 5)
    rng = random.Random(f"{fairness} {seed}")
    cost = sum(rng.randint(0, 9) * x for days in works for day in days for x in day)
    return cost + unfairness(model, fairness, works)


def measure(kind, case, seconds):
    """The optimum, or None if it was not proved, and the time."""
    model = kind()
    cost, started = roster(model, *case), process_time()
    return model.minimize(cost, seconds), process_time() - started


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=positive, default=1, help="(default: 1)")
    parser.add_argument("--seconds", type=positive, default=60, help="a run's limit (default: 60)")
    options = parser.parse_args()
    solvers = {"hcsp-py": Ours} | ({"CP-SAT": CpSat} if find_spec("ortools") else {})
    print(f"{'fairness':12} {'rest rule':12} seed optimum", *(f"{name:>8}" for name in solvers))
    times = []
    for case in product(FAIRNESS, REST_RULES, range(1, options.seeds + 1)):
        optima, seconds = zip(
            *(measure(kind, case, options.seconds) for kind in solvers.values()), strict=True
        )
        if len(set(optima) - {None}) > 1:
            raise SystemExit(f"the solvers disagree on {case}: {optima}")
        shown = "unproved" if None in optima else optima[0]
        print(f"{case[0]:12} {case[1]:12} {case[2]:4} {shown:>7}", *(f"{s:8.2f}" for s in seconds))
        times.append(seconds)
    means = map(geometric_mean, zip(*times, strict=True))
    print(f"{'geometric mean':38}", *(f"{mean:8.2f}" for mean in means))


if __name__ == "__main__":
    run_script(main)
