"""The items of the user's model files, and what they declare."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from fzn_hcsp.explain.minizinc.tokens import (
    SourceToken,
    arguments_of,
    items_of,
    on_one_line,
    spelled,
    until,
    walk,
    words,
)
from fzn_hcsp.explain.wording.names import Place

ROUTINES = {"predicate", "function", "test", "annotation"}
OTHER_ITEMS = {"constraint", "solve", "output", "include", "enum", "type"}
SHAPE_QUERIES = ("index_set", "length")  # and their like
DOMAIN_QUERIES = {"lb", "ub", "dom", "has_bounds", "has_ub_set", "is_fixed", "fix", "dom_size"}
DOMAIN_QUERIES |= {"lb_array", "ub_array", "dom_array", "dom_bounds_array", "dom_array_occurring"}
DeclaredType = Mapping[str, Any]  # as `minizinc --model-types-only` describes it


@dataclass(eq=False)
class SourceItem:
    file: str
    text: str  # of the whole file
    tokens: list[SourceToken]

    @property
    def keyword(self) -> str:
        return self.tokens[0].word

    def spelled(self, tokens: list[SourceToken]) -> str:
        return spelled(self.text, tokens)

    def place(self, tokens: list[SourceToken]) -> Place:
        start, end = tokens[0].start, tokens[-1].end
        line, text = self.text.count("\n", 0, start) + 1, self.text[start:end]
        return Place(self.file, line, start, end, on_one_line(text), line + text.count("\n"))


class RightSide(NamedTuple):
    item: SourceItem  # the declaration, or an assignment
    tokens: list[SourceToken]


@dataclass(eq=False)
class Declaration:
    """Of a variable or a parameter, at the top level."""

    item: SourceItem
    kind: list[SourceToken]  # all before the colon
    token: SourceToken  # its name
    type: DeclaredType
    definition: RightSide | None = None

    @property
    def name(self) -> str:
        return self.token.word

    @property
    def index_sets(self) -> list[list[SourceToken]]:
        return arguments_of(self.kind[1]) if self.kind[0].word == "array" else []

    @property
    def element(self) -> list[SourceToken]:
        """The type of one element."""
        return until(self.kind, "of")[1] if self.kind[0].word in ("array", "list") else self.kind

    @property
    def domain(self) -> list[SourceToken]:
        return self.element[self.element[0].word == "var" :]

    @property
    def is_integer(self) -> bool:
        return self.type["type"] == "int" and not {"set", "optional"} & self.type.keys()

    @property
    def has_shape(self) -> bool:
        """Whether it needs no definition to give it its index sets."""
        named = [s for s in self.index_sets if words(s) not in (["int"], ["_"])]
        return len(named) == self.type.get("dim", 0) and self.kind[0].word != "any"

    @property
    def place(self) -> Place:
        return self.item.place([*self.kind, self.token])


class Routine(NamedTuple):
    item: SourceItem
    parameters: list[list[SourceToken]]
    body: list[SourceToken]


class ModelSource:
    def __init__(self, items: list[SourceItem], types: Mapping[str, DeclaredType]) -> None:
        self.items = items
        self.declarations: dict[str, Declaration] = {}
        self.routines: dict[str, list[Routine]] = defaultdict(list)
        self.enums = {item.tokens[1].word for item in items if item.keyword == "enum"}
        self.aliases = {i.tokens[1].word: i.tokens[2:] for i in items if i.keyword == "type"}
        for item in items:
            self._add(item, types)
        for item in items:
            if item.keyword in self.declarations and words(item.tokens[1:2]) == ["="]:
                self.declarations[item.keyword].definition = RightSide(item, item.tokens[2:])
        self.arrays = frozenset(n for n, d in self.declarations.items() if "dim" in d.type)
        self.variable_fields = set(self._variable_fields())
        self.variables = {n: d for n, d in self.declarations.items() if self.is_var(d.kind)}
        self.unfixed = {*self.variables, *filter(self._gives_var, self.routines)}
        self._add_inferred_variables()

    def is_var(self, kind: list[SourceToken], seen: frozenset[str] = frozenset()) -> bool:
        """Whether any part of the type is. A field may have the name of an alias that is `seen`."""
        names = set(words(walk(kind)))
        aliases = (names & self.aliases.keys()) - seen
        return "var" in names or any(self.is_var(self.aliases[x], seen | aliases) for x in aliases)

    def is_fixed(self, tokens: list[SourceToken], unfixed: Collection[str]) -> bool:
        """Whether the expression is known to depend on none of those names."""
        for n, token in enumerate(tokens):
            before = tokens[n - 1].word if n else ""
            if token.word in unfixed and before != "." and not self._is_par_field(tokens[n + 1 :]):
                return False
            is_query = before.startswith(SHAPE_QUERIES) or before in DOMAIN_QUERIES
            if not is_query and not self.is_fixed(token.inside, unfixed):
                return False
        return True

    def reach(self, tokens: list[SourceToken], through: Collection[str] = ()) -> set[str]:
        """The declared names that an expression uses, by way of routines, parameters and the
        definitions of the variables in `through`. To ask for an array's shape is no use."""
        found: set[str] = set()
        waiting = list(_used(tokens))
        while waiting:
            name = waiting.pop()
            if name in found or name not in self.declarations and name not in self.routines:
                continue
            found.add(name)
            waiting += [word for r in self.routines.get(name, ()) for word in _used(r.body)]
            definition = self.declarations[name].definition if name in self.declarations else None
            if definition and (name in through or name not in self.variables):
                waiting += _used(definition.tokens)
        return found

    def queried(self) -> set[str]:
        """The variables whose domains the model may ask for, as by `ub`."""
        asking = {
            name
            for name, routines in self.routines.items()
            if any(DOMAIN_QUERIES & set(_used(routine.body)) for routine in routines)
        }
        askers = DOMAIN_QUERIES | {n for n, r in self.routines.items() if self._calls(r, asking)}
        found = set()
        for item in self.items:
            tokens = list(walk(item.tokens)) if item.keyword != "solve" else []
            for token, bracket in zip(tokens, tokens[1:], strict=False):
                if token.word in askers or token.word in asking:
                    found |= self.reach(bracket.inside)
        return found & self.variables.keys()

    def is_table(self, declaration: Declaration) -> bool:
        """Whether it is an array of variables that is defined to be constants."""
        tokens = declaration.definition.tokens if declaration.definition else []
        is_constant = self.is_fixed(tokens, self.unfixed) and not self.is_var(tokens)
        is_whole = "_" not in words(walk(tokens))
        return bool(tokens) and "dim" in declaration.type and is_constant and is_whole

    def is_size(self, parameter: Declaration | None) -> bool:
        """Whether the index set of some array depends on it."""
        index_sets = (s for d in self.declarations.values() for s in d.index_sets)
        return parameter is not None and any(parameter.name in self.reach(s) for s in index_sets)

    def _calls(self, routines: list[Routine], names: set[str]) -> bool:
        return any(names & self.reach(routine.body) for routine in routines)

    def _add(self, item: SourceItem, types: Mapping[str, DeclaredType]) -> None:
        if item.keyword in OTHER_ITEMS or words(item.tokens[1:2]) == ["="]:
            return
        head, body = until(item.tokens, "=")
        kind, rest = until(head, ":")
        rest = rest or head[1:]
        if item.keyword in ROUTINES or words(rest[1:2]) == ["("]:
            parameters = arguments_of(rest[1]) if words(rest[1:2]) == ["("] else []
            self.routines[rest[0].word].append(Routine(item, parameters, body))
        elif known := types.get(rest[0].word.strip("'")):
            definition = RightSide(item, body) if body else None
            self.declarations[rest[0].word] = Declaration(item, kind, rest[0], known, definition)

    def _variable_fields(self) -> Iterator[str]:
        tokens = [token for item in self.items for token in walk(item.tokens)]
        for before, token, bracket in zip(tokens, tokens[1:], tokens[2:], strict=False):
            for field in arguments_of(bracket) if token.word == "record" else ():
                if self.is_var([before, *field]):
                    yield field[-1].word

    def _is_par_field(self, rest: list[SourceToken]) -> bool:
        """Whether what follows a name picks a parameter out of a record."""
        shape = [word for word in words(rest[:3]) if word != "["]
        is_field = len(shape) > 1 and shape[0] == "." and shape[1].isidentifier()
        return is_field and bool(self.variable_fields) and shape[1] not in self.variable_fields

    def _gives_var(self, name: str) -> bool:
        heads = [until(routine.item.tokens, ":", "(")[0] for routine in self.routines[name]]
        return any(self.is_var(head) or {"predicate", "any"} & set(words(head)) for head in heads)

    def _add_inferred_variables(self) -> None:
        """`any: x = ...` is a variable if its definition has one."""
        inferred = [d for d in self.declarations.values() if "any" in words(d.kind)]
        while news := [
            d
            for d in inferred
            if d.name not in self.variables
            and not (d.definition and self.is_fixed(d.definition.tokens, self.unfixed))
        ]:
            self.variables |= {d.name: d for d in news}
            self.unfixed |= self.variables.keys()


def read_items(files: Iterable[str], folders: list[str], seen: set[Path]) -> Iterator[SourceItem]:
    """Includes of files that lie beside the model, or in the folders, are followed. Outputs are
    left out."""
    for file in files:
        if Path(file).resolve() in seen:
            continue
        seen.add(Path(file).resolve())
        text = Path(file).read_text("utf-8-sig", "replace")
        for tokens in items_of(text):
            name = spelled(text, tokens[1:])[1:-1] if tokens[0].word == "include" else ""
            paths = (Path(folder, name) for folder in [str(Path(file).parent), *folders])
            if included := next(filter(Path.is_file, paths), None):
                yield from read_items([str(included)], folders, seen)
            elif tokens[0].word != "output":
                yield SourceItem(file, text, tokens)


def _used(tokens: list[SourceToken]) -> Iterator[str]:
    for before, token in zip(["", *words(tokens)], tokens, strict=False):
        yield token.word
        if not before.startswith(SHAPE_QUERIES):
            yield from _used(token.inside)
