"""Rewrites a model so that the compiler keeps its constraints apart, and says what is what.

Left alone, the compiler folds one constraint into domains, simplifies the next by them, and stops
at a contradiction. So each site is put under a switch of its own. `hcsp_explain.mzn` has the rest.
"""

from bisect import bisect_right
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass

from fzn_hcsp.explain.minizinc.leaves import Leaf, leaves_of
from fzn_hcsp.explain.minizinc.sites import GOALS, Outline, Site, SiteRole
from fzn_hcsp.explain.minizinc.source import Declaration, SourceItem
from fzn_hcsp.explain.minizinc.tokens import Edit, edited, quoted, replacing, until, words

MAX_PICKED = 200  # instances of one site; it is cheaper to compile all than to pick out more
VALUE = "hcsp_value"  # the variable that a definition defines


def switched(site: Site, claim: str) -> str:
    label = site.item.spelled([site.label]) if site.label else '""'
    return f'hcsp_switch(["switch", "{site.number}", {key_of(site)}, {label}]) -> ({claim})'


def key_of(site: Site) -> str:
    """An expression for the values of all the loops around it, each after a tab."""
    values = [f'if is_fixed({x}) then show(fix({x})) else "" endif' for x in site.loops]
    start = "hcsp_outer" if site.caller else '""'
    return f'join("\\t", [{", ".join([start, *values])}])'


@dataclass(frozen=True)
class Plan:
    """What to compile, and how."""

    unswitched: Collection[SourceItem] = ()  # they are left as they are
    picked: Mapping[Site, Collection[str]] | None = None  # the keys of the instances, if not all
    omitted: Collection[SourceItem] = ()
    opened: Collection[str] = ()  # the variables that lose their declared domains
    noted: Collection[str] | None = None  # the variables that get notes, if not all
    condition: Callable[[Site, str], str] = switched  # what stands for an instance's claim
    appendix: str = ""


class Rewriting:
    """One model in place of all the user's files, with each item on lines of its own."""

    def __init__(self, outline: Outline, plan: Plan) -> None:
        self.outline, self.plan, self.source = outline, plan, outline.source
        self._declared: dict[SourceItem, Declaration] = {}
        for declaration in self.source.variables.values():
            self._declared[declaration.item] = declaration
            if declaration.definition:
                self._declared[declaration.definition.item] = declaration
        self._first_lines = [1]
        pieces = []
        for item in self.source.items:
            pieces.append("".join(f"{text};\n" for text in self._rewritten(item)))
            self._first_lines.append(self._first_lines[-1] + pieces[-1].count("\n"))
        self.leaves = [
            leaf
            for name, declaration in self.source.variables.items()
            if plan.noted is None or name in plan.noted
            for leaf in leaves_of(declaration)
            if "optional" not in leaf.type
        ]
        pieces += [_variable_notes(number, leaf) for number, leaf in enumerate(self.leaves)]
        enums = {leaf.type["enum_type"] for leaf in self.leaves if "enum_type" in leaf.type}
        pieces += map(_enum_notes, sorted(enums))
        self.text = "".join(pieces) + plan.appendix + 'include "hcsp_explain.mzn";\n'

    def is_switched(self, item: SourceItem) -> bool:
        return item in self.outline.parts and item not in self.plan.unswitched

    def item_at(self, line: int) -> SourceItem | None:
        number = bisect_right(self._first_lines, line) - 1
        return self.source.items[number] if 0 <= number < len(self.source.items) else None

    def declared_by(self, item: SourceItem | None) -> Declaration | None:
        """The variable that the item declares or assigns."""
        return self._declared.get(item) if item else None

    def _rewritten(self, item: SourceItem) -> Iterator[str]:
        if item in self.plan.omitted:
            return
        parts = self.outline.parts[item] if self.is_switched(item) else []
        edits, tokens = list(self._openings(item)), item.tokens
        if item.keyword == "solve":  # the annotations would only cost time
            edits.append(Edit(tokens[0].end, tokens[len(until(tokens, *GOALS)[0])].start, " "))
        if parts and isinstance(site := parts[0], Site) and _stands_apart(site):
            yield f"constraint {self._instance(site, self._array_claim(site))}"
            if site.defined and site.defined.item is item:
                yield edited(item.text, until(tokens, "=")[0], edits)
        else:
            yield edited(item.text, tokens, edits + self._edits(parts))
            yield from self._predicates(parts)

    def _openings(self, item: SourceItem) -> Iterator[Edit]:
        declaration = self.declared_by(item)
        if declaration and declaration.name in self.plan.opened:
            if declaration.item is item and "any" not in words(declaration.kind):
                yield replacing(declaration.element, "var int")
            if declaration.definition and declaration.definition.item is item:
                for tokens in self.outline.locals[declaration.name]:
                    yield replacing(tokens, f"let {{ var int: {VALUE} }} in {VALUE}")

    def _edits(self, parts: list[Site | Edit]) -> list[Edit]:
        return [
            replacing(part.tokens, f"({self._site(part)})") if isinstance(part, Site) else part
            for part in parts
        ]

    def _site(self, site: Site) -> str:
        text = site.item.spelled(site.tokens)
        if site.routine:
            arguments = site.tokens[1].inside
            rest = f", {site.item.spelled(arguments)}" if arguments else ""
            return self._instance(site, f"hcsp_call_{site.number}({key_of(site)}{rest})")
        if site.guard:
            guard = site.item.spelled(site.guard)
            return f"if {guard} then {self._instance(site, text)} else true endif"
        if site.role is SiteRole.CONSTRAINT:
            return self._instance(site, text)
        if site.role is SiteRole.VALUE:
            claim = self._instance(site, f"{VALUE} = ({text})")
            return f"let {{ {self._element(site)}: {VALUE}; constraint {claim} }} in {VALUE}"
        free = f"array [1..length(hcsp_array)] of {self._element(site)}: {VALUE}"
        claim = self._instance(site, _same(VALUE, "hcsp_array"))
        result = f"arrayXd(hcsp_array, {VALUE})"
        return f"let {{ any: hcsp_array = ({text}); {free}; constraint {claim} }} in {result}"

    def _array_claim(self, site: Site) -> str:
        assert site.defined is not None
        same = _same(site.defined.name, "hcsp_array")
        return f"let {{ any: hcsp_array = ({site.item.spelled(site.tokens)}) }} in {same}"

    def _element(self, site: Site) -> str:
        declaration = site.defined
        if declaration is None or declaration.name in self.plan.opened:
            return "var int"
        if "any" in words(declaration.kind):
            return f"var {declaration.type.get('enum_type', declaration.type['type'])}"
        return declaration.item.spelled(declaration.element)

    def _instance(self, site: Site, claim: str) -> str:
        if not self._is_picked(site):
            return "true"
        condition = self.plan.condition(site, claim)
        if self.plan.picked is None or len(self.plan.picked[site]) > MAX_PICKED:
            return condition
        keys = ", ".join(map(quoted, sorted(self.plan.picked[site])))
        return f"if hcsp_among({key_of(site)}, [{keys}]) then {condition} else true endif"

    def _is_picked(self, site: Site) -> bool:
        return self.plan.picked is None or site in self.plan.picked

    def _predicates(self, parts: list[Site | Edit]) -> Iterator[str]:
        """Each call that is cut gets a copy of its predicate. As a total function, that posts its
        sites at the top level, while the arguments are evaluated under the call's switch."""
        for site in parts:
            if isinstance(site, Site) and site.routine and self._is_picked(site):
                item, parameters, body = site.routine
                declared = ", ".join(["string: hcsp_outer", *map(item.spelled, parameters)])
                claim = edited(item.text, body, self._edits(site.body))
                head = f"function var bool: hcsp_call_{site.number}({declared}) :: promise_total"
                yield f"{head} = let {{ constraint {claim} }} in true"
                yield from self._predicates(site.body)


def _stands_apart(site: Site) -> bool:
    """Whether the definition can be a constraint item, and so be evaluated under its switch."""
    return site.role is SiteRole.ARRAY and site.defined is not None and site.defined.has_shape


def _same(first: str, second: str) -> str:
    return f"hcsp_same(array1d({first}), array1d({second}))"


def _variable_notes(number: int, leaf: Leaf) -> str:
    predicate = "hcsp_note_set" if leaf.type.get("set") else "hcsp_note"
    fields = ", ".join(['"variable"', f'"{number}"', *leaf.shown_indices])
    return leaf.for_each(f'{predicate}({leaf.path}, join("\\t", [{fields}]))')


def _enum_notes(name: str) -> str:
    note = f'hcsp_note(hcsp_0, "enum\\t{name}\\t\\(hcsp_0)")'
    return f"constraint forall(hcsp_0 in {name})({note});\n"
