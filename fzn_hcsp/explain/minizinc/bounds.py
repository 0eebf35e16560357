"""The numbers in a conflict that a repair may move, and the model with one of them moved."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from fzn_hcsp.explain.minizinc.probing import Ask
from fzn_hcsp.explain.minizinc.sites import IMPLIES, Site, SiteRole
from fzn_hcsp.explain.minizinc.source import Declaration, ModelSource, SourceItem
from fzn_hcsp.explain.minizinc.tokens import (
    Edit,
    SourceToken,
    arguments_of,
    edited,
    on_one_line,
    replacing,
    split,
    unbracketed,
    until,
    walk,
    words,
)
from fzn_hcsp.explain.wording.names import Place

UP, DOWN = 1, -1
# The ways in which each relation is loosened by its right side.
RELATIONS = {"<=": [UP], "<": [UP], "≤": [UP], ">=": [DOWN], ">": [DOWN], "≥": [DOWN]}
RELATIONS |= {"=": [UP, DOWN], "==": [UP, DOWN]}
CONNECTIVES = {"<->", "<-", "\\/", "/\\", "xor", "not", "let"}
# By name and number of arguments: the places of the capacities and counts, and their directions.
CAPACITIES = {
    ("cumulative", 4): [(3, UP)],
    ("bin_packing", 3): [(0, UP)],
    ("at_most", 3): [(0, UP)],
    ("at_least", 3): [(0, DOWN)],
    ("sliding_sum", 4): [(1, UP), (0, DOWN)],
    ("global_cardinality", 4): [(3, UP), (2, DOWN)],
    ("global_cardinality_closed", 4): [(3, UP), (2, DOWN)],
    ("global_cardinality_low_up", 4): [(3, UP), (2, DOWN)],
    ("global_cardinality_low_up_closed", 4): [(3, UP), (2, DOWN)],
}
CHANGED = "hcsp_changed"


class Bound(NamedTuple):
    """A parameter, one element of it, or else an expression where it stands."""

    value: int
    direction: int
    item: SourceItem
    tokens: list[SourceToken]
    context: list[SourceToken]  # the constraint or declaration around them
    parameter: Declaration | None = None
    indices: tuple[str, ...] = ()
    domain: Declaration | None = None  # the variable, if it is an end of its domain

    @property
    def place(self) -> Place:
        return self.parameter.place if self.parameter else self.item.place(self.context)

    @property
    def identity(self) -> tuple[object, ...]:
        return self.parameter or (self.item, self.tokens[0].start), self.indices, self.direction

    @property
    def subject(self) -> str:
        if self.parameter is None:
            return self.item.place(self.tokens).text
        return self.parameter.name + (f"[{','.join(self.indices)}]" if self.indices else "")

    def statement(self, value: int) -> str:
        if self.parameter:
            return f"{self.subject} = {value}"
        edit = replacing(self.tokens, str(value))
        return on_one_line(edited(self.item.text, self.context, [edit]))

    def model_with(self, source: ModelSource, value: int) -> str:
        """A parameter keeps its value, which may come from the data, and its uses are renamed."""
        items = (edited(i.text, i.tokens, self._edits(i, value)) for i in source.items)
        return "".join(f"{text};\n" for text in [*items, *self._declarations(value)])

    def _edits(self, item: SourceItem, value: int) -> Iterator[Edit]:
        if self.parameter is None:
            yield from [replacing(self.tokens, f"({value})")] if item is self.item else []
        elif item is not self.parameter.item:
            tokens = item.tokens[words(item.tokens[1:2]) == ["="] :]  # an assignment keeps its name
            uses = (token for token in walk(tokens) if token.word == self.parameter.name)
            yield from (replacing([token], CHANGED) for token in uses)

    def _declarations(self, value: int) -> Iterator[str]:
        if self.parameter is None:
            return
        name, count, result = self.parameter.name, len(self.indices), str(value)
        if count:
            ends = [""] if count == 1 else [f"_{n}of{count}" for n in range(1, count + 1)]
            loops = ", ".join(f"hcsp_{n} in index_set{end}({name})" for n, end in enumerate(ends))
            here = " /\\ ".join(f"hcsp_{n} = {index}" for n, index in enumerate(self.indices))
            old = f"{name}[{', '.join(f'hcsp_{n}' for n in range(count))}]"
            result = f"arrayXd({name}, [if {here} then {value} else {old} endif | {loops}])"
        yield f"{self.parameter.item.spelled(self.parameter.kind)}: {CHANGED} = {result}"


class BoundFinder:
    def __init__(self, source: ModelSource, ask: Ask) -> None:
        self.source, self.ask = source, ask

    def of_domain(self, declaration: Declaration) -> Iterator[Bound]:
        """A named set is followed to its definition."""
        item, tokens = declaration.item, declaration.domain
        context = [*declaration.kind, declaration.token]
        while len(tokens) == 1 and (named := self.source.declarations.get(tokens[0].word)):
            if named.definition is None:
                return
            item, tokens = named.definition
            context, tokens = item.tokens, unbracketed(tokens)
        lo, hi = until(tokens, "..")
        if lo and hi and {"union", "diff", "intersect", "of", ".."}.isdisjoint(words(lo + hi)):
            site = Site.of(item, context, self.source)
            ends = [*self._bounds(site, hi, UP), *self._bounds(site, lo, DOWN)]
            yield from (end._replace(domain=declaration) for end in ends)

    def of_site(self, site: Site) -> Iterator[Bound]:
        tokens = unbracketed(split(unbracketed(site.tokens), *IMPLIES)[-1])
        shape = words(tokens)
        if site.role is not SiteRole.CONSTRAINT or CONNECTIVES.intersection(shape):
            return
        relations = [word for word in shape if word in RELATIONS]
        if len(relations) == 1:
            left, right = until(tokens, *relations)
            for direction in RELATIONS[relations[0]]:
                both = [
                    *self._bounds(site, right, direction),
                    *self._bounds(site, left, -direction),
                ]
                # A datum that something has to equal is no bound.
                yield from (b for b in both if not b.indices or len(RELATIONS[relations[0]]) == 1)
        elif shape[1:] == ["("]:
            arguments = arguments_of(tokens[1])
            for place, direction in CAPACITIES.get((shape[0], len(arguments)), ()):
                yield from self._bounds(site, _repeated(arguments[place]), direction)

    def _bounds(self, site: Site, tokens: list[SourceToken], direction: int) -> Iterator[Bound]:
        tokens = unbracketed(tokens)
        if not tokens or not self.source.is_fixed(tokens, site.unfixed):
            return
        name, shape = tokens[0].word, words(tokens)
        is_local = not site.local_names.isdisjoint(words(walk(tokens)))
        parameter = None if name in site.local_names else self.source.declarations.get(name)
        first = until(tokens, "+", "-")[0]
        if parameter and parameter.is_integer and shape[1:] in ([], ["["]):
            indices = arguments_of(tokens[1]) if shape[1:] else []
            shown = [self._shown(site, index) for index in indices]
            found = Bound(0, direction, site.item, tokens, site.tokens, parameter, tuple(shown))
        elif 0 < len(first) < len(tokens) and not first[0].word.isdecimal():
            yield from self._bounds(site, first, direction)
            return
        elif is_local:
            return
        else:
            found = Bound(0, direction, site.item, tokens, site.tokens)
        if re.fullmatch(r"-?\d+", value := self._shown(site, tokens)) and all(found.indices):
            yield found._replace(value=int(value))

    def _shown(self, site: Site, tokens: list[SourceToken]) -> str:
        return self.ask(f"show({site.item.spelled(tokens)})") or ""


def _repeated(tokens: list[SourceToken]) -> list[SourceToken]:
    """The `n` of `[n | i in S]`, which is one bound for all."""
    element, generators = until(tokens[0].inside, "|") if words(tokens) == ["["] else ([], [])
    is_same = len(element) == 1 and element[0].word not in words(until(generators, "in")[0])
    return element if generators and is_same else tokens
