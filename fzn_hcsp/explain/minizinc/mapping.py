"""Reads the FlatZinc of a rewritten model, and maps it back to the user's files."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import count

from fzn_hcsp.explain.minizinc.compiler import REWRITTEN, Compiled, compile_model
from fzn_hcsp.explain.minizinc.rewriter import SourceItem
from fzn_hcsp.explain.names import (
    TRUTH_VALUES,
    ConstraintName,
    DeclaredArray,
    UserNames,
    VariableName,
)
from fzn_hcsp.explain.parts import scopes
from fzn_hcsp.explain.problem import Problem
from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from fzn_hcsp.model.builder import FALSE, TRUE, Builder, constant_in, operand_of

NOTE_STARTS = ("constraint hcsp_note(", "constraint hcsp_note_set(")
NOTE = re.compile(r'constraint hcsp_note(_set)?\(([^"]+),"((?:\\.|[^"\\])*)"\)')
MEMBER = re.compile(r"(\w+)\{(-?\d+)\}")  # as the reader names the Booleans of a set
COUNTED = re.compile(r"constraint bool2int\((\w+),")
DEFINES = re.compile(r":: ?defines_var\((\w+)\)")
FIRST_FRAME = re.compile(r'mzn_path\("[^"|]*' + re.escape(REWRITTEN) + r"\|(\d+)\|")
BINDING = re.compile(re.escape(REWRITTEN) + r"(?:\|\d+){4}\|(\w+)=(-?\d+);")
ESCAPES = {"n": "\n", "t": "\t"}
UNPLACED = ConstraintName("the declarations of the variables")
# A user constraint, and the flat ones that it owns.
UserConstraint = tuple[ConstraintName, list[int]]


def map_model(
    files: list[str], assignments: list[str], solver: dict[str, object], poll: Callable[[], None]
) -> "Mapping":
    mapping = Mapping(compile_model(files, assignments, solver, poll))
    if mapping.counts_conditions() or mapping.has_conditional_globals():  # see hcsp_explain.mzn
        return Mapping(compile_model(files, assignments, solver, poll, ("--no-half-reifications",)))
    return mapping


class Mapping:
    """Raises InputError for a model that the solver does not take."""

    def __init__(self, compiled: Compiled) -> None:
        rewriting, flatzinc, self.false_item = compiled
        self.rewriting = rewriting
        lines = flatzinc.split("\n")
        notes = [found for line in lines if (found := NOTE.match(line))]
        lines = [line for line in lines if not line.startswith(("predicate ", *NOTE_STARTS))]
        self.operands: dict[str, int] = {}
        self.model = read_flatzinc("\n".join(lines).encode(), lambda _: None, self.operands)
        self.flat = [lines[number - 1] for number, _ in Builder(self.model).headings()]
        self.members: dict[str, dict[str, int]] = defaultdict(dict)  # by set, then by element
        for name, operand in self.operands.items():
            if member := MEMBER.fullmatch(name):
                self.members[member[1]][member[2]] = operand
        self.defined = dict(self._definitions())
        self.names = UserNames(sources={item.file: item.text for item in rewriting.items})
        self.notes: dict[str, list[tuple[int, list[str]]]] = defaultdict(list)
        for found in notes:
            self._add_note(*found.groups())
        self._name_variables()

    def problem(self) -> Problem:
        """Also names its constraints."""
        builder = Builder(self.model)
        groups, switches = self._by_switch(builder)
        model = builder.build()
        auxiliary = {i: x for i, x in self.defined.items() if x not in self.names.variables}
        implied = self._implications(builder)

        def problem_of(groups: list[UserConstraint]) -> Problem:
            owned = [indices for _, indices in groups]
            return Problem(model, self.names.variables, owned, auxiliary, switches, implied)

        groups += self._by_item(self._has_no_switch)
        problem = problem_of(groups)
        covered = {*problem.flat(problem.everything()), *auxiliary}
        groups += self._by_item(lambda index: index not in covered)
        groups.sort(key=lambda group: (group[0].place or ("", 0, 0))[:3])
        self.names.constraints = [name for name, _ in groups]
        return problem_of(groups)

    def counts_conditions(self) -> bool:
        """Whether a condition is used as a number, where MiniZinc can mistake its polarity."""
        counted = (self._operand(found[1]) for line in self.flat if (found := COUNTED.match(line)))
        return any(operand not in self.names.variables for operand in counted)

    def has_conditional_globals(self) -> bool:
        """Whether some half-reified global depends on more than a switch."""
        implied = self._implications(Builder(self.model))
        waiting = [switch for switch, _ in self.notes["switch"]]
        forced = set(waiting)
        while waiting:
            news = set(implied.get(waiting.pop(), ())) - forced
            forced |= news
            waiting += news
        return any(condition not in forced for condition, _ in self.notes["condition"])

    def _definitions(self) -> Iterator[tuple[int, int]]:
        """Of the constraints that restate the definition of a set, each defines one Boolean."""
        booleans = {name: set(members.values()) for name, members in self.members.items()}
        for index, scope in enumerate(scopes(self.model)):
            found = DEFINES.search(self.flat[index])
            if found and found[1] in self.operands:
                yield index, self.operands[found[1]]
            elif found:
                yield from ((index, x) for x in scope if x in booleans.get(found[1], ()))

    def _add_note(self, is_set: str | None, subject: str, text: str) -> None:
        """One on a set becomes one for each possible element, which is its last field."""
        kind, *fields = re.sub(r"\\(.)", lambda m: ESCAPES.get(m[1], m[1]), text).split("\t")
        if not is_set:
            self.notes[kind].append((self._operand(subject), fields))
            return
        members = self.members.get(subject) or dict.fromkeys(_elements_in(subject), TRUE)
        self.notes[kind] += [(operand, [*fields, element]) for element, operand in members.items()]

    def _operand(self, word: str) -> int:
        if word in self.operands:
            return self.operands[word]
        return {"true": TRUE, "false": FALSE}[word] if word.isalpha() else operand_of(int(word))

    def _name_variables(self) -> None:
        enums: dict[str, dict[int, str]] = defaultdict(dict)
        for operand, (enum, label) in self.notes["enum"]:
            enums[enum][constant_in(operand) or 0] = label
        arrays = {}
        for name, kind in self.rewriting.types.items():
            is_truth = kind["type"] == "bool" or kind.get("set")
            labels = TRUTH_VALUES if is_truth else enums[kind.get("enum_type", "")]
            arrays[name] = DeclaredArray(name, {}, labels)
        for operand, (name, *indices) in self.notes["variable"]:
            kind = self.rewriting.types[name]
            if kind.get("set") and "enum_type" in kind and indices[-1].isdecimal():
                indices[-1] = enums[kind["enum_type"]][int(indices[-1])]
            arrays[name].cells[tuple(indices)] = operand
        # A variable that is in several arrays goes by the first, which declared it.
        for array in arrays.values():
            is_set = bool(self.rewriting.types[array.name].get("set"))
            for cell, operand in array.cells.items():
                self._name(operand, VariableName(_element(array.name, cell, is_set), array.labels))
        self.names.arrays = [array for array in arrays.values() if array.cells]
        if self.model.direction:
            self._name(self.model.objective, VariableName("objective"))

    def _name(self, operand: int, name: VariableName) -> None:
        if constant_in(operand) is None:
            self.names.variables.setdefault(operand, name)

    def _site_name(self, fields: list[str]) -> ConstraintName:
        place, loops = self.rewriting.sites[int(fields[0])]
        indices = {name: value for name, value in zip(loops, fields[1:], strict=False) if value}
        return ConstraintName(place.text, " ".join(fields[1 + len(loops) :]), place, indices)

    def _item(self, index: int) -> SourceItem | None:
        found = FIRST_FRAME.search(self.flat[index])
        return self.rewriting.item_at(int(found[1])) if found else self.false_item

    def _implications(self, builder: Builder) -> dict[int, list[int]]:
        """From clauses of two literals, and from conjunctions."""
        implied: dict[int, list[int]] = defaultdict(list)
        for index, line in enumerate(self.flat):
            if line.startswith("constraint bool_clause("):
                positive, negative = builder.arguments(index)
                if len(positive) == len(negative) == 1:
                    implied[negative[0]] += positive
            elif line.startswith("constraint array_bool_and") and index in self.defined:
                implied[self.defined[index]] += builder.arguments(index)[0]
        # A Boolean that is declared false has to stay in the model, and fail there.
        return {x: [y for y in ys if builder.bounds(y) == (0, 1)] for x, ys in implied.items()}

    def _has_no_switch(self, index: int) -> bool:
        item = self._item(index)
        return item is not None and not self.rewriting.is_switched(item)

    def _by_switch(self, builder: Builder) -> tuple[list[UserConstraint], set[int]]:
        """A site that the compiler found false gets a false constraint, added to the builder."""
        holders = defaultdict(list)
        for index, scope in enumerate(scopes(self.model)):
            for x in scope:
                holders[x].append(index)
        groups, switches, added = [], set(), count(len(self.flat))
        for switch, fields in self.notes["switch"]:
            if builder.bounds(switch)[1] == 0:
                builder.add("eq", [[FALSE], [TRUE]], 0)
                groups.append((self._site_name(fields), [next(added)]))
            elif holders[switch]:
                groups.append((self._site_name(fields), holders[switch]))
                switches.add(switch)
        return groups, switches

    def _by_item(self, is_wanted: Callable[[int], bool]) -> list[UserConstraint]:
        """Flat constraints with no switch go by their paths. An array of definitions is split."""
        groups = defaultdict(list)
        for index in filter(is_wanted, range(len(self.flat))):
            item = self._item(index)
            kind = self.rewriting.types.get(item and item.variable or "", {})
            bindings = BINDING.findall(self.flat[index])[: kind.get("dim", 0)]
            groups[item, tuple(bindings)].append(index)
        return [(self._item_name(item, indices), indices) for (item, _), indices in groups.items()]

    def _item_name(self, item: SourceItem | None, indices: list[int]) -> ConstraintName:
        if item is None:
            return UNPLACED
        place = item.place(item.tokens)
        subjects = {self.defined[i] for i in indices if i in self.defined}
        subjects &= self.names.variables.keys()
        if item.variable and len(subjects) == 1:
            name = self.names.variables[subjects.pop()].name
            return ConstraintName(place.text, f"definition of {name}", place)
        return ConstraintName(place.text, "", place)


def _elements_in(word: str) -> list[str]:
    """Those of a set literal. A name has none."""
    if found := re.fullmatch(r"(-?\d+)\.\.(-?\d+)", word):
        return [str(value) for value in range(int(found[1]), int(found[2]) + 1)]
    return re.findall(r"-?\d+", word) if word.startswith("{") else []


def _element(name: str, cell: tuple[str, ...], is_set: bool) -> str:
    if is_set:
        return f"({cell[-1]} in {_element(name, cell[:-1], False)})"
    return f"{name}[{','.join(cell)}]" if cell else name
