"""Flattens many cases in one run of MiniZinc, and gives each its own share of the FlatZinc.

Starting MiniZinc takes several times as long as flattening a case. A share is all that is
connected to the case's variables, so it lacks what a global on fixed arguments leaves behind.
"""

import re
from collections import defaultdict

from campaign.compiling import Refused

PREAMBLE = """predicate observe(int: number, array [int] of var int: row);
annotation plan(int: number, array [int] of ann: parts);
output [];
"""
OWN_NAME = re.compile(r"\b(v\d+|goal|row)\b")
NAME = re.compile(r"\b(?:X_INTRODUCED_\d+_|(?:v\d+|goal|row)_\d+)")
OBSERVATION = re.compile(r"constraint observe\((\d+),(\[.*?\]|\w+)\)")
PLAN = re.compile(r"plan\((\d+),(.*?)\)\s*(?=::\s*plan\(|satisfy;)")
INCONSISTENT = "constraint bool_eq(false,true);"


def flatten_one(case, minizinc):
    """Raises `Refused`."""
    batch = Batch([case], minizinc)
    return batch.render(0, batch.lines)


def flatten(cases, minizinc):
    """For each case, its FlatZinc or else a `Refused`. A batch that fails is halved."""
    try:
        if len(cases) == 1:
            return [flatten_one(cases[0], minizinc)]
        if shares := Batch(cases, minizinc).shares():
            return shares
    except Refused as refusal:
        if len(cases) == 1:
            return [refusal]
    half = len(cases) // 2
    return flatten(cases[:half], minizinc) + flatten(cases[half:], minizinc)


def _source(cases):
    items, plans = [], []
    for number, case in enumerate(cases):
        parts = ", ".join(annotation.text for annotation in case.annotations)
        own = rf"\1_{number}"
        items.append(OWN_NAME.sub(own, f"{case.items()}constraint observe({number}, row);\n"))
        plans.append(OWN_NAME.sub(own, f":: plan({number}, [{parts}]) "))
    return f"{PREAMBLE}{''.join(items)}solve {''.join(plans)}satisfy;\n"


class Batch:
    def __init__(self, cases, minizinc):
        self.cases = cases
        *lines, solve = minizinc.compile(_source(cases)).splitlines()
        self.plans = {int(number): parts for number, parts in PLAN.findall(solve)}
        self.rows, self.lines, self.declarations = {}, [], {}
        for line in lines:
            if observation := OBSERVATION.match(line):
                self.rows[int(observation[1])] = observation[2]
            elif not line.startswith("predicate"):
                self.lines.append(line)
                if not line.startswith("constraint"):
                    self.declarations[NAME.search(line)[0]] = line

    def shares(self):
        """None if the cases cannot be told apart, as when MiniZinc has refuted one."""
        if len(self.rows) < len(self.cases) or INCONSISTENT in self.lines:
            return None
        names = [NAME.findall(line) for line in self.lines]
        constants = {name for name, line in self.declarations.items() if "var " not in line}
        neighbours = defaultdict(list)  # by name: the lines that must go with it
        for index, line in enumerate(self.lines):
            is_declaration = not line.startswith("constraint")
            for name in set(names[index]) - constants | set(names[index][:is_declaration]):
                neighbours[name].append(index)
        shares, owners, strays = [], {}, set(range(len(self.lines)))
        for number in range(len(self.cases)):
            found, kept = self._roots(number), set()
            for name in found:  # grows
                if name not in constants and owners.setdefault(name, number) != number:
                    return None
                for index in set(neighbours[name]) - kept:
                    kept.add(index)
                    found += names[index]
            shares.append(self.render(number, [self.lines[index] for index in sorted(kept)]))
            strays -= kept
        return None if any(self._is_ground(self.lines[index]) for index in strays) else shares

    def _is_ground(self, line):
        """A constraint on constants is connected to no case, and may be false."""
        declarations = [self.declarations[name] for name in NAME.findall(line)]
        mentions = [len(NAME.findall(each)) - each.startswith("array") for each in declarations]
        return line.startswith("constraint") and not any(mentions)

    def _roots(self, number):
        own = [name for name in self.declarations if name.endswith(f"_{number}")]
        return own + NAME.findall(self.rows[number] + self.plans[number])

    def render(self, number, lines):
        """The one output is `row`, so no output model is needed to read a solution."""
        if number not in self.rows:
            return f"{INCONSISTENT}\nsolve satisfy;\n"
        row, goal = self.rows[number], self.cases[number].goal
        if not row.startswith("["):
            row = self.declarations[row].rpartition("=")[2].strip(" ;")
        items = row[1:-1].split(",")
        indices, objective = f"[1..{len(items)}]", items[0]
        added = [f"array {indices} of var int: row :: output_array({indices}) = {row};"]
        if goal != "satisfy" and not NAME.match(objective):  # a proof needs a variable
            added.append(f"var {objective}..{objective}: goal;")
            objective = "goal"
        goal += f" {objective}" * (goal != "satisfy")
        start = sum(not line.startswith("constraint") for line in lines)
        solve = f"solve :: seq_search({self.plans[number]}) {goal};\n"
        return "\n".join([*lines[:start], *added, *lines[start:], solve])
