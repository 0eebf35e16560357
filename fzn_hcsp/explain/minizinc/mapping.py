"""Reads the FlatZinc of a rewritten model, and maps it back to the user's files."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from typing import NamedTuple

from fzn_hcsp.explain.minizinc.compiler import REWRITTEN, Compiled, lines_in
from fzn_hcsp.explain.minizinc.leaves import Leaf
from fzn_hcsp.explain.minizinc.rewriter import Rewriting
from fzn_hcsp.explain.minizinc.sites import Site
from fzn_hcsp.explain.minizinc.source import SourceItem
from fzn_hcsp.explain.parts import scopes
from fzn_hcsp.explain.problem import Problem
from fzn_hcsp.explain.wording.names import (
    TRUTH_VALUES,
    ConstraintName,
    DeclaredArray,
    UserNames,
    VariableName,
)
from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from fzn_hcsp.model.builder import FALSE, TRUE, Builder, constant_in, operand_of
from fzn_hcsp.model.errors import InputError

NOTE_STARTS = ("constraint hcsp_note(", "constraint hcsp_note_set(")
CLAUSES = ("constraint bool_clause(", "constraint array_bool_or(")
FALSEHOOD = "constraint bool_eq(false,true)"
NOTE = re.compile(r'constraint hcsp_note(_set)?\(([^"]+),"((?:\\.|[^"\\])*)"\)')
MEMBER = re.compile(r"(\w+)\{(-?\d+)\}")  # as the reader names the Booleans of a set
COUNTED = re.compile(r"constraint bool2int\((\w+),")
HALF_REIFIED = re.compile(r"constraint (bool_clause|\w+_imp)\(")
DEFINES = re.compile(r":: ?defines_var\((\w+)\)")
FLOAT = re.compile(r"^var (float|\{?-?\d+\.\d)", re.MULTILINE)
FIRST_FRAME = re.compile(r'mzn_path\("[^"|]*' + re.escape(REWRITTEN) + r"\|(\d+)\|")
BINDING = re.compile(re.escape(REWRITTEN) + r"(?:\|\d+){4}\|(\w+)=(-?\d+);")
ANONYMOUS = re.compile(r"to_enum\([^,()]+, ?(\d+)\)")
ESCAPES = {"n": "\n", "t": "\t"}
UNPLACED = ConstraintName("a part of the model that MiniZinc does not locate")
NO_FLOATS = "the model has float variables, which hcsp explain does not take"


class SiteInstance(NamedTuple):
    """Identifies a user constraint in every compilation of the model."""

    origin: Site | SourceItem | None  # an item, if it has no switch
    key: str  # as `key_of` gives it
    ordinal: int = 0  # among those that have the same key


class UserConstraint(NamedTuple):
    instance: SiteInstance
    name: ConstraintName
    owned: list[int]  # flat constraints


def readable(shown: str) -> str:
    """A member of an anonymous enum goes by its number."""
    return ANONYMOUS.sub(r"\1", shown)


class Mapping:
    """Raises InputError for a model that the solver does not take."""

    def __init__(
        self, rewriting: Rewriting, output: Compiled, suspect: SourceItem | None = None
    ) -> None:
        """The `suspect` is blamed if the compiler stopped at a contradiction and named no line."""
        if FLOAT.search(output.flatzinc):
            raise InputError(0, NO_FLOATS)
        self.rewriting, self.messages = rewriting, output.messages
        stop = lines_in(output.messages.partition("inconsistency detected")[2])
        # The compiler stopped at a contradiction. After many warnings it does not say so.
        self.is_inconsistent = FALSEHOOD in output.flatzinc and "hcsp_note" not in output.flatzinc
        self.false_item = rewriting.item_at(stop[0]) if stop else suspect
        lines = output.flatzinc.split("\n")
        notes = [found for line in lines if (found := NOTE.match(line))]
        lines = [line for line in lines if not line.startswith(("predicate ", *NOTE_STARTS))]
        self.operands: dict[str, int] = {}
        self.model = read_flatzinc("\n".join(lines).encode(), lambda _: None, self.operands)
        self.flat = [lines[number - 1] for number, _ in Builder(self.model).headings()]
        self.scopes = scopes(self.model)
        self.members: dict[str, dict[str, int]] = defaultdict(dict)  # by set, then by element
        for name, operand in self.operands.items():
            if member := MEMBER.fullmatch(name):
                self.members[member[1]][member[2]] = operand
        self.defined = dict(self._definitions())
        self.names = UserNames(sources={item.file: item.text for item in rewriting.source.items})
        self.leaves: dict[int, Leaf] = {}  # by variable
        self.instances: list[SiteInstance] = []  # by user constraint
        self.callers: dict[SiteInstance, SiteInstance] = {}
        self.notes: dict[str, list[tuple[int, list[str]]]] = defaultdict(list)
        for found in notes:
            self._add_note(*found.groups())
        self._name_variables()
        self._unplaced: list[int] = []  # flat constraints
        self.problem = self._problem()

    def counts_half_conditions(self) -> bool:
        """Whether a condition that is used as a number depends on a half-reified one."""
        definitions = {x: index for index, x in self.defined.items()}
        waiting = [self._operand(found[1]) for line in self.flat if (found := COUNTED.match(line))]
        seen, bounds = set(self.names.variables), Builder(self.model).bounds
        while waiting:
            if (x := waiting.pop()) in seen:
                continue
            seen.add(x)
            if x in definitions and not HALF_REIFIED.match(self.flat[definitions[x]]):
                waiting += self.scopes[definitions[x]]
            elif bounds(x) == (0, 1):
                return True
        return False

    def needs_paths(self) -> bool:
        """Whether a flat constraint of unknown origin may matter. Clauses on auxiliary variables
        are what the compiler leaves of an expression that it then found undefined."""
        return any(
            not self.flat[index].startswith(CLAUSES)
            or not self.names.variables.keys().isdisjoint(self.scopes[index])
            for index in self._unplaced
        )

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

    def _problem(self) -> Problem:
        """Also names its constraints."""
        builder = Builder(self.model)
        groups, switches = self._by_switch(builder)
        model = builder.build()
        auxiliary = {i: x for i, x in self.defined.items() if x not in self.names.variables}
        implied = self._implications(builder)

        def problem_of(groups: list[UserConstraint]) -> Problem:
            owned = [group.owned for group in groups]
            return Problem(model, self.names.variables, owned, auxiliary, switches, implied)

        groups = sorted(groups + self._by_item(self._has_no_switch), key=_position)
        problem = problem_of(groups)
        covered = {*problem.flat(problem.everything()), *auxiliary}
        covered.update(filter(partial(self._is_idle, builder), range(len(self.flat))))
        if strays := self._by_item(lambda index: index not in covered):
            groups = sorted(groups + strays, key=_position)
            problem = problem_of(groups)
        self._unplaced = [i for group in strays if group.name is UNPLACED for i in group.owned]
        self.instances = [group.instance for group in groups]
        self.names.constraints = [group.name for group in groups]
        return problem

    def _definitions(self) -> Iterator[tuple[int, int]]:
        """Of the constraints that restate the definition of a set, each defines one Boolean."""
        booleans = {name: set(members.values()) for name, members in self.members.items()}
        for index, scope in enumerate(self.scopes):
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
            enums[enum][constant_in(operand) or 0] = readable(label)
        leaves, arrays = self.rewriting.leaves, []
        for leaf in leaves:
            is_truth = leaf.type["type"] == "bool" or leaf.type.get("set")
            labels = TRUTH_VALUES if is_truth else enums[leaf.type.get("enum_type", "")]
            arrays.append(DeclaredArray(leaf.title, {}, labels))
        for operand, (number, *indices) in self.notes["variable"]:
            kind = leaves[int(number)].type
            if kind.get("set") and "enum_type" in kind and indices[-1].isdecimal():
                indices[-1] = enums[kind["enum_type"]][int(indices[-1])]
            arrays[int(number)].cells[tuple(map(readable, indices))] = operand
        # A variable that is in several arrays goes by the first, which declared it.
        for leaf, array in zip(leaves, arrays, strict=True):
            for cell, x in array.cells.items():
                name = leaf.element(cell)
                name = f"({cell[-1]} in {name})" if leaf.type.get("set") else name
                if self._name(x, VariableName(name, array.labels)):
                    self.leaves[x] = leaf
        self.names.arrays = [array for array in arrays if array.cells]
        if self.model.direction:
            is_taken = "objective" in self.rewriting.source.declarations
            self._name(self.model.objective, VariableName("_objective"[not is_taken :]))

    def _name(self, operand: int, name: VariableName) -> bool:
        """Whether it is a variable that had none."""
        is_variable = constant_in(operand) is None
        return is_variable and self.names.variables.setdefault(operand, name) is name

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

    def _is_idle(self, builder: Builder, index: int) -> bool:
        """With -g, the compiler restates the bounds of the objective."""
        if not self.flat[index].startswith("constraint int_le("):
            return False
        (left,), (right,) = builder.arguments(index)
        return builder.bounds(left)[1] <= builder.bounds(right)[0]

    def _has_no_switch(self, index: int) -> bool:
        item = self._item(index)
        return item is not None and not self.rewriting.is_switched(item)

    def _by_switch(self, builder: Builder) -> tuple[list[UserConstraint], set[int]]:
        """A site that the compiler found false gets a false constraint, added to the builder."""
        holders = defaultdict(list)
        for index, scope in enumerate(self.scopes):
            for x in scope:
                holders[x].append(index)
        groups, switches, added = [], set(), count(len(self.flat))
        for switch, instance, name in self._switches():
            if builder.bounds(switch)[1] == 0:
                builder.add("eq", [[FALSE], [TRUE]], 0)
                groups.append(UserConstraint(instance, name, [next(added)]))
            elif holders[switch]:
                groups.append(UserConstraint(instance, name, holders[switch]))
                switches.add(switch)
        return groups, switches

    def _switches(self) -> Iterator[tuple[int, SiteInstance, ConstraintName]]:
        """The note on a call comes before those on its predicate's sites."""
        seen: Counter[tuple[Site, str]] = Counter()
        latest: dict[Site, tuple[SiteInstance, str]] = {}
        for switch, (number, *fields) in self.notes["switch"]:
            site = self.rewriting.outline.sites[int(number)]
            loops = [name for outer in site.chain for name in outer.loops]
            values, label = fields[: 1 + len(loops)], " ".join(fields[1 + len(loops) :])
            instance = SiteInstance(site, key := "\t".join(values), seen[site, key])
            seen[site, key] += 1
            if site.caller:
                self.callers[instance], outer_label = latest[site.caller]
                label = label or outer_label
            latest[site] = instance, label
            label = label or (f"definition of {site.defined.name}" if site.defined else "")
            indices = {x: readable(v) for x, v in zip(loops, values[1:], strict=True) if v}
            via = tuple(site.context)
            name = ConstraintName(site.place.text, readable(label), site.place, indices, via)
            yield switch, instance, name

    def _by_item(self, is_wanted: Callable[[int], bool]) -> list[UserConstraint]:
        """Flat constraints with no switch go by their paths. An array of definitions is split."""
        groups = defaultdict(list)
        for index in filter(is_wanted, range(len(self.flat))):
            item = self._item(index)
            declaration = self.rewriting.declared_by(item)
            bindings = BINDING.findall(self.flat[index])
            key = str(bindings[: declaration.type.get("dim", 0)]) if declaration else ""
            groups[SiteInstance(item, key)].append(index)
        return [
            UserConstraint(instance, self._item_name(self._item(owned[0]), owned), owned)
            for instance, owned in groups.items()
        ]

    def _item_name(self, item: SourceItem | None, indices: list[int]) -> ConstraintName:
        if item is None:
            return UNPLACED
        place = item.place(item.tokens)
        subjects = {self.defined[i] for i in indices if i in self.defined}
        subjects &= self.names.variables.keys()
        if self.rewriting.declared_by(item) and len(subjects) == 1:
            name = self.names.variables[subjects.pop()].name
            return ConstraintName(place.text, f"definition of {name}", place)
        return ConstraintName(place.text, "", place)


def _position(group: UserConstraint) -> list[tuple[str, int]]:
    places = [*group.name.via, group.name.place]
    return [(place.file, place.start) for place in places if place]


def _elements_in(word: str) -> list[str]:
    """Those of a set literal. A name has none."""
    if found := re.fullmatch(r"(-?\d+)\.\.(-?\d+)", word):
        return [str(value) for value in range(int(found[1]), int(found[2]) + 1)]
    return re.findall(r"-?\d+", word) if word.startswith("{") else []
