"""Flattens many cases in one run of MiniZinc, then solves each one's share of the FlatZinc."""

import re
from collections import defaultdict

from support.commands import ROOT, run
from support.running import solve

PREAMBLE = """include "globals.mzn";
predicate observe(int: number, array [int] of var int: x);
"""
NAME = re.compile(r"\bX_INTRODUCED_\d+_")
OBSERVATION = re.compile(r"constraint observe\((\d+),(\[.*\]|\w+)\)")
WARNING = re.compile(r"^Warning: .*?(?=^Warning: |\Z)", re.MULTILINE | re.DOTALL)
DEPRECATED = re.compile(r"`(\w+)' was deprecated")


class FlatModel:
    def __init__(self, text):
        self.lines = [line for line in text.splitlines() if not line.startswith(("pred", "solve"))]
        self.names = [NAME.findall(line) for line in self.lines]
        self.observations = {}
        self.neighbours = defaultdict(list)  # by name: the lines that must go with it
        constants = set()
        for index, (line, names) in enumerate(zip(self.lines, self.names, strict=True)):
            if observation := OBSERVATION.match(line):
                self.observations[int(observation[1])] = observation[2]
                continue
            if not line.startswith("constraint") and "var " not in line:
                constants.add(names[0])
                self.neighbours[names[0]].append(index)
            for name in set(names) - constants:
                self.neighbours[name].append(index)

    def solutions(self, number, width):
        observed = self.observations[number]
        names, kept = NAME.findall(observed), set()
        for name in names:  # grows
            for index in set(self.neighbours[name]) - kept:
                kept.add(index)
                names += self.names[index]
        lines = [self.lines[index] for index in sorted(kept)]
        if not observed.startswith("["):
            declaration = next(line for line in lines if re.search(rf": {observed}\b", line))
            observed = declaration.rpartition("=")[2].rstrip(";")
        output = f"array [1..{width}] of var int: row :: output_array([1..{width}]) = {observed};"
        lines.insert(sum(not line.startswith("constraint") for line in lines), output)
        outcome = solve("\n".join([*lines, "solve satisfy;"]), all_solutions=True)
        return sorted(tuple(solution["row"]) for solution in outcome.solutions)

    def is_satisfiable(self):
        lines = [line for line in self.lines if not OBSERVATION.match(line)]
        return bool(solve("\n".join([*lines, "solve satisfy;"])).solutions)


def _flatten(items, environment, *flags):
    return run(
        *("minizinc", "--solver", ROOT / "solver.msc", "-c", "--input-from-stdin"),
        *("--output-fzn-to-stdout", "--no-output-ozn", *flags),
        input=PREAMBLE + "".join(items),
        env=environment,
    )


def _is_the_models_own(warning, text):
    """Whether any solver would get it for this model."""
    if deprecated := DEPRECATED.search(warning):
        return f"{deprecated[1]}(" in text
    is_undefined = "undefined result" in warning and str(ROOT / "mznlib") not in warning
    return is_undefined or "inconsistency detected" in warning


def faults_of(cases, environment, *flags):
    """Either all the cases have solutions, or there is just one. A failed batch is halved."""
    items = [case.item(number) for number, case in enumerate(cases)]
    result = _flatten(items, environment, *flags)
    if "simplify_bool_constraint" in result.stderr:  # an assertion in MiniZinc's own optimiser
        result = _flatten(items, environment, *flags, "-O0")
    flat = FlatModel(result.stdout)
    if result.returncode == 0 and flat.is_satisfiable() == bool(cases[0].solutions):
        differences = (_difference(flat, *pair) for pair in enumerate(cases) if pair[1].solutions)
        text, warnings = "".join(items), WARNING.findall(result.stderr)
        return [
            *filter(None, differences),
            *(w for w in warnings if not _is_the_models_own(w, text)),
        ]
    if len(cases) == 1:
        return [f"{items[0]}has {len(cases[0].solutions)} solutions\n{result.stderr[:300]}"]
    half = len(cases) // 2
    first = faults_of(cases[:half], environment, *flags)
    return first or faults_of(cases[half:], environment, *flags)


def _difference(flat, number, case):
    found = flat.solutions(number, len(case.solutions[0]))
    if found == case.solutions:
        return None
    lost, wrong = set(case.solutions) - set(found), set(found) - set(case.solutions)
    return f"{case.item(number)}lost {sorted(lost)[:2]}, wrong {sorted(wrong)[:2]}"
