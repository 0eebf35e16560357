"""Rewrites a model so that the compiler keeps its constraints apart, and says what is what.

Left alone, the compiler folds one constraint into domains, simplifies the next by them, and stops
at a contradiction. So each site is put under a switch of its own. `hcsp_explain.mzn` has the rest.
"""

from bisect import bisect_right
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fzn_hcsp.explain.minizinc.sites import Site, sites_of
from fzn_hcsp.explain.minizinc.tokens import (
    SourceToken,
    items_of,
    on_one_line,
    spelled,
    split,
    words,
)
from fzn_hcsp.explain.names import Place

DEFINITIONS = {"predicate", "function", "test", "annotation", "constraint", "solve", "output"}
DeclaredType = Mapping[str, Any]  # as `minizinc --model-types-only` describes it


@dataclass(eq=False)
class SourceItem:
    file: str
    text: str  # of the whole file
    tokens: list[SourceToken]

    @property
    def keyword(self) -> str:
        return self.tokens[0].word

    @property
    def variable(self) -> str | None:
        """The decision variable that it declares."""
        kind, *rest = split(self.tokens, ":")
        is_variable = self.keyword not in DEFINITIONS and {"var", "any"} & set(words(kind))
        if not rest or not is_variable or words(rest[0][1:2]) == ["("]:
            return None
        return rest[0][0].word

    def place(self, tokens: list[SourceToken]) -> Place:
        start, end = tokens[0].start, tokens[-1].end
        line = self.text.count("\n", 0, start) + 1
        return Place(self.file, line, start, end, on_one_line(self.text[start:end]))


def read_items(files: list[str], seen: set[Path]) -> Iterator[SourceItem]:
    """Includes of files that lie beside the model are followed. Outputs are left out."""
    for file in files:
        if Path(file).resolve() in seen:
            continue
        seen.add(Path(file).resolve())
        text = Path(file).read_text("utf-8-sig", "replace")
        for tokens in items_of(text):
            name = spelled(text, tokens[1:])[1:-1] if tokens[0].word == "include" else ""
            if (included := Path(file).parent / name).is_file():
                yield from read_items([str(included)], seen)
            elif tokens[0].word != "output":
                yield SourceItem(file, text, tokens)


class Rewriting:
    """One model in place of all the user's files, with each item on lines of its own."""

    def __init__(
        self,
        items: list[SourceItem],
        types: Mapping[str, DeclaredType],
        unswitched: list[SourceItem],
    ) -> None:
        self.items = items
        self.unswitched = unswitched  # constraints that are left as they are
        self.sites: list[tuple[Place, tuple[str, ...]]] = []  # with the names of their loops
        names = [name for item in items if (name := item.variable)]
        self._variables = set(names)
        self._first_lines = [1]
        pieces = []
        for item in items:
            pieces.append(self._rewritten(item) + ";\n")
            self._first_lines.append(self._first_lines[-1] + pieces[-1].count("\n"))
        self.types = {name: types[name.strip("'")] for name in names if name.strip("'") in types}
        pieces += [_variable_notes(name, kind) for name, kind in self.types.items()]
        enums = {kind["enum_type"] for kind in self.types.values() if "enum_type" in kind}
        pieces += map(_enum_notes, sorted(enums))
        self.text = "".join(pieces) + 'include "hcsp_explain.mzn";\n'

    def is_switched(self, item: SourceItem) -> bool:
        return item.keyword == "constraint" and item not in self.unswitched

    def item_at(self, line: int) -> SourceItem | None:
        number = bisect_right(self._first_lines, line) - 1
        return self.items[number] if 0 <= number < len(self.items) else None

    def _rewritten(self, item: SourceItem) -> str:
        text, tokens = item.text, item.tokens
        if item.keyword == "solve":
            goals = ("satisfy", "minimize", "maximize")
            start = next(n for n, token in enumerate(tokens) if token.word in goals)
            return "solve " + spelled(text, tokens[start:])
        if not self.is_switched(item):
            return spelled(text, tokens)
        pieces, at = [], tokens[0].start
        for site in sites_of(tokens, self._variables):
            pieces += [text[at : site.tokens[0].start], self._switched(item, site)]
            at = site.tokens[-1].end
        return "".join(pieces) + text[at : tokens[-1].end]

    def _switched(self, item: SourceItem, site: Site) -> str:
        values = [f'if is_fixed({x}) then show(fix({x})) else "" endif' for x in site.loops]
        label = spelled(item.text, [site.label]) if site.label else '""'
        fields = ", ".join(['"switch"', f'"{len(self.sites)}"', *values, label])
        self.sites.append((item.place(site.tokens), site.loops))
        return f"(hcsp_switch([{fields}]) -> ({spelled(item.text, site.tokens)}))"


def _variable_notes(name: str, kind: DeclaredType) -> str:
    """A note for each element, with its indices."""
    if kind["type"] not in ("int", "bool") or kind.get("optional"):
        return ""
    count = kind.get("dim", 0)
    indices = [f"hcsp_{n}" for n in range(1, count + 1)]
    suffixes = [""] if count == 1 else [f"_{n}of{count}" for n in range(1, count + 1)]
    loops = [f"{i} in index_set{end}({name})" for i, end in zip(indices, suffixes, strict=True)]
    element = f"{name}[{', '.join(indices)}]" if count else name
    predicate = "hcsp_note_set" if kind.get("set") else "hcsp_note"
    fields = ", ".join(['"variable"', f'"{name}"', *(f"show({i})" for i in indices)])
    note = f'{predicate}({element}, join("\\t", [{fields}]))'
    return f"constraint forall({', '.join(loops)})({note});\n" if loops else f"constraint {note};\n"


def _enum_notes(name: str) -> str:
    note = f'hcsp_note(hcsp_0, "enum\\t{name}\\t\\(hcsp_0)")'
    return f"constraint forall(hcsp_0 in {name})({note});\n"
