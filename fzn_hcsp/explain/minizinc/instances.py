"""Words one instance of a constraint: its indices, its data, and the branches that apply."""

import re
from collections.abc import Collection, Iterator

from fzn_hcsp.explain.minizinc.probing import Ask
from fzn_hcsp.explain.minizinc.rewriter import VALUE
from fzn_hcsp.explain.minizinc.sites import Site, SiteRole, arms_of, let_names
from fzn_hcsp.explain.minizinc.source import SHAPE_QUERIES, ModelSource
from fzn_hcsp.explain.minizinc.tokens import (
    Edit,
    SourceToken,
    arguments_of,
    edited,
    is_name,
    on_one_line,
    replacing,
    split,
    unbracketed,
    until,
    walk,
    words,
)
from fzn_hcsp.explain.wording.faults import FINDERS

INDEX_GAP = re.compile(r"(?<=[\[,]) | (?=\])")  # facts are written without
LONGEST_LIST = 100  # characters
LONGEST_TERM = 12  # tokens
# A constant or a variable in what `show` prints.
ATOM = re.compile(r"-?(?:\w+|'[^']*')(?:\[[^]]*\]|\.\w+)*")


class InstanceText:
    """`variables` are the names of the elements that answers may have."""

    def __init__(
        self, site: Site, source: ModelSource, ask: Ask, variables: Collection[str]
    ) -> None:
        self.site, self.source, self.ask, self.variables = site, source, ask, variables
        self.data: dict[str, str] = {}
        self.mentioned: set[str] | None = set()  # its variables, unless some are not known
        self._bound = set(_bound_names(site.tokens))
        self.text = self._text(site.tokens)
        self.loops = {name: value for name in site.loops if (value := ask(f"show({name})"))}
        self.call = self._call()
        self._add_filters()
        if site.role is not SiteRole.CONSTRAINT:
            self.text = f"{self._defined()} = {self.text}"

    def _add_filters(self) -> None:
        """The entries of the data by which the loops came to this instance."""
        own, self.data = self.data, {}
        for tokens in filter(None, self.site.filters):
            self._bound = set(_bound_names(tokens))
            self._text(tokens)
        self.data = own | {term: value for term, value in self.data.items() if "[" in term}

    def _defined(self) -> str:
        declaration = self.site.defined
        if declaration is None:
            return "objective"
        is_element = self.site.role is SiteRole.VALUE and "dim" in declaration.type
        value = self.ask(f"show({VALUE if is_element else declaration.name})")
        self._mention(value)
        return (value or f"{declaration.name}[...]") if is_element else declaration.name

    def _call(self) -> tuple[str, list[list[str]]] | None:
        """The name and the arguments of a global. A function's result is its first argument."""
        name, *rest = unbracketed(self.site.tokens)
        if words(rest) != ["("] or name.word in self.source.routines:
            return None
        texts = list(map(self.site.item.spelled, arguments_of(rest[0])))
        if self.site.defined and self.site.role is SiteRole.ARRAY:
            place = 0 if name.word == "bin_packing_load" else len(texts)
            texts.insert(place, self.site.defined.name)
        if (name.word, len(texts)) not in FINDERS:
            return None
        shown = [self.ask(f"show({text})") for text in texts]
        return name.word, [ATOM.findall(value or "") for value in shown]

    def _text(self, tokens: list[SourceToken]) -> str:
        return on_one_line(edited(self.site.item.text, tokens, list(self._edits(tokens))))

    def _value(self, tokens: list[SourceToken]) -> str | None:
        is_free = self._bound.isdisjoint(words(walk(tokens)))
        return self.ask(f"show({self.site.item.spelled(tokens)})") if is_free else None

    def _edits(self, tokens: list[SourceToken]) -> Iterator[Edit]:
        at = 0
        while at < len(tokens):
            token, before = tokens[at], tokens[at - 1].word if at else ""
            is_label = before in ("", ",") and words(tokens[at + 1 : at + 2]) == [":"]
            is_use = before not in (".", "::") and not is_label
            term = self._term(tokens[at : at + LONGEST_TERM]) if is_use else []
            if term:
                yield replacing(term, self._worded(term))
            elif token.word == "if" and (branch := self._branch(token)):
                text = self._text(branch)
                is_bare = len(tokens) == 1 or ATOM.fullmatch(text) or len(branch) == 1
                yield replacing([token], text if is_bare else f"({text})")
            elif before.startswith(SHAPE_QUERIES):
                pass
            elif token.word == "[" and (value := self._comprehension(token)):
                yield replacing([token], value)
            else:
                yield from self._edits(token.inside)
            at += len(term) or 1

    def _comprehension(self, brackets: SourceToken) -> str | None:
        """Its value, if it is one and that is short."""
        if not all(until(brackets.inside, "|")) or not self._is_closed([brackets]):
            return None
        value = self.ask(f"show({self.site.item.spelled([brackets])})")
        if value is None or len(value) > LONGEST_LIST:
            return None
        self._mention(value)
        return value

    def _is_closed(self, tokens: list[SourceToken]) -> bool:
        """Whether no loop or `let` of the site, around the tokens, binds a name in them."""
        return self._bound.difference(_bound_names(tokens)).isdisjoint(words(walk(tokens)))

    def _branch(self, conditional: SourceToken) -> list[SourceToken]:
        """The one that the parameters choose, if they do."""
        arms = arms_of(conditional)
        verdicts = [self._verdict(condition) for condition, _ in arms]
        taken = next((n for n, verdict in enumerate(verdicts) if verdict != "false"), 0)
        return arms[taken][1] if verdicts[taken] == "true" else []

    def _verdict(self, condition: list[SourceToken]) -> str | None:
        if not condition:
            return "true"
        is_fixed = self._is_closed(condition) and self.source.is_fixed(condition, self.site.unfixed)
        return self.ask(f"show({self.site.item.spelled(condition)})") if is_fixed else None

    def _term(self, tokens: list[SourceToken]) -> list[SourceToken]:
        """A name at the start, with those of its indices and fields that no inner loop varies."""
        name, shape = tokens[0].word, words(tokens) + [""]
        is_known = name in self.site.local_names or name in self.source.declarations
        if not is_known or name in self._bound or shape[1] == "(":
            return []
        end = 1
        while end < len(shape) - 1 and shape[end] in ("[", "."):
            if not self._bound.isdisjoint(words(walk(tokens[end].inside))):
                break
            end += 1 if shape[end] == "[" else 2
        return tokens[:end]

    def _worded(self, term: list[SourceToken]) -> str:
        name = term[0].word
        edits = [edit for n in range(len(term)) for edit in self._indices(term, n)]
        text, value = on_one_line(edited(self.site.item.text, term, edits)), self._value(term)
        text = text if "(" in text else INDEX_GAP.sub("", text)
        if name in self.site.unfixed:
            self._mention(value)
        if value is None:
            return text
        is_local = name in self.site.local_names
        if is_local and (value in self.variables or name in self.site.loops and _is_atom(value)):
            return f"({value})" if value.startswith("-") else value
        if is_local or not set(ATOM.findall(value) or [""]).issubset(self.variables):
            self.data[text] = value
        return text

    def _indices(self, term: list[SourceToken], at: int) -> Iterator[Edit]:
        indices = arguments_of(term[at]) if term[at].word == "[" else []
        for number, index in enumerate(indices, 1):
            edits = list(self._edits(index))
            if ".." in index[0].word or ".." in index[-1].word:
                yield from edits
            elif not self.source.is_fixed(index, self.site.unfixed):
                self._note_index_set(term[:at], index, f"_{number}of{len(indices)}")
                yield from edits
            else:
                value = self._value(index)
                yield from [replacing(index, value)] if value and value[0] != "{" else edits

    def _note_index_set(self, array: list[SourceToken], index: list[SourceToken], end: str) -> None:
        spelled = self.site.item.spelled
        indices = f"index_set{end.removesuffix('_1of1')}({spelled(array)})"
        if value := self.ask(f"hcsp_outside({spelled(index)}, {indices})"):
            self.data[on_one_line(indices)] = value

    def _mention(self, value: str | None) -> None:
        if value is None:
            self.mentioned = None
        elif self.mentioned is not None:
            self.mentioned.update(ATOM.findall(value))


def _is_atom(value: str) -> bool:
    return ATOM.fullmatch(value) is not None


def _bound_names(tokens: list[SourceToken]) -> Iterator[str]:
    """Those of the loops and `let`s inside an expression."""
    for n, token in enumerate(tokens):
        yield from _bound_names(token.inside)
        generators = until(token.inside, "|")[1] if token.word in "[{" else []
        if n and words(tokens[n : n + 2]) == ["(", "("] and is_name(tokens[n - 1].word):
            generators = token.inside
        if n and tokens[n - 1].word == "let":
            yield from let_names(token)
        elif {"in", "="} & set(words(generators)):
            for part in split(generators, ","):
                yield from filter(is_name, words(walk(until(part, "in", "=")[0])))
