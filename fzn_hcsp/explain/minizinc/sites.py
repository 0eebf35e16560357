"""Cuts constraints and definitions into the parts that an explanation names."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from enum import Enum, auto

from fzn_hcsp.explain.minizinc.source import Declaration, ModelSource, Routine, SourceItem
from fzn_hcsp.explain.minizinc.tokens import (
    Edit,
    SourceToken,
    arguments_of,
    is_name,
    split,
    unbracketed,
    until,
    walk,
    words,
)
from fzn_hcsp.explain.wording.names import Place

IMPLIES = ("->", "→")
LOOSER_THAN_AND = {"<->", "<-", "\\/", "xor", "↔", "←", "⟷", "∨", "⊻", *IMPLIES}
AND = ("/\\", "∧")
WRAPPERS = {"symmetry_breaking_constraint", "redundant_constraint", "implied_constraint"}
RESHAPERS = {f"array{n}d" for n in "123456X"}
GOALS = ("satisfy", "minimize", "maximize")
PLAIN_TYPES = {"var", "opt", "set", "of", "int", "bool"}
MAX_CALLS = 4  # of the user's predicates, one inside another
MAX_LISTED = 500  # elements of an array literal that get a site each


class SiteRole(Enum):
    """What a site's expression is."""

    CONSTRAINT = auto()
    VALUE = auto()  # of a defined variable, of one element of an array, or of the objective
    ARRAY = auto()  # the value of a whole array


@dataclass(eq=False)
class Site:
    """An expression that is one user constraint for each value of the loops around it."""

    item: SourceItem
    tokens: list[SourceToken]
    unfixed: frozenset[str]  # the names in scope that may stand for variables
    arrays: frozenset[str]  # and those that are known to stand for arrays
    loops: tuple[str, ...] = ()
    local_names: frozenset[str] = frozenset()  # of the loops, lets and parameters around it
    label: SourceToken | None = None  # the innermost string that it is annotated with
    filters: tuple[list[SourceToken], ...] = ()  # the ranges and conditions that choose instances
    lets: tuple[list[SourceToken], ...] = ()  # those around it that declare variables
    guard: list[SourceToken] | None = None  # it holds, and needs no switch, unless this does
    role: SiteRole = SiteRole.CONSTRAINT
    defined: Declaration | None = None
    caller: "Site | None" = None  # the call whose predicate it is a part of
    routine: Routine | None = None  # the predicate that it calls, if that is cut too
    number: int = 0
    body: "list[Site | Edit]" = field(default_factory=list)  # the parts of that predicate

    @staticmethod
    def of(item: SourceItem, tokens: list[SourceToken], source: ModelSource) -> "Site":
        """One that has nothing around it."""
        return Site(item, tokens, frozenset(source.unfixed), source.arrays)

    @property
    def callers(self) -> "list[Site]":
        """The outermost first."""
        return [*self.caller.callers, self.caller] if self.caller else []

    @property
    def place(self) -> Place:
        if self.item.keyword == "solve":
            return self.item.place(self.item.tokens)._replace(text=goal_of(self.item))
        is_whole = self.defined and not (
            self.defined.type.get("dim") and self.role is SiteRole.VALUE
        )
        return self.item.place(self.item.tokens if is_whole else self.tokens)

    @property
    def chain(self) -> "list[Site]":
        return [*self.callers, self]

    @property
    def context(self) -> list[Place]:
        """The calls and `let`s around it that it cannot be read without, the outermost first."""
        outer = [*self.caller.context, self.caller.place] if self.caller else []
        return outer + list(map(self.item.place, self.lets))

    def at(self, tokens: list[SourceToken]) -> "Site":
        return replace(self, tokens=tokens)


def goal_of(item: SourceItem) -> str:
    """A solve item on one line, less its annotations."""
    start = len(until(item.tokens, *GOALS)[0])
    return "solve " + item.place(item.tokens[start:]).text


class Outline:
    """`parts` has the sites of each item, and the edits that keep them at the top level."""

    def __init__(self, source: ModelSource, cuts_lets: bool = True) -> None:
        self.source, self.cuts_lets = source, cuts_lets
        self.sites: list[Site] = []
        self.parts: dict[SourceItem, list[Site | Edit]] = {}
        self.locals: dict[str, list[list[SourceToken]]] = defaultdict(list)  # see `_is_new`
        self._unfixed = frozenset(source.unfixed)
        for item in source.items:
            if item.keyword == "constraint":
                self._add(item, self._cut(self._constraint(item)))
            elif item.keyword == "solve" and (goal := until(item.tokens, *GOALS)[1]):
                if not self._is_variable(unbracketed(goal)):
                    self._add(item, iter([replace(self._site(item, goal), role=SiteRole.VALUE)]))
        for declaration in source.variables.values():
            # With variables for the constants of a table, all that uses it would grow.
            if (
                declaration.definition
                and _can_be_free(declaration)
                and not source.is_table(declaration)
            ):
                self._add(declaration.definition.item, self._definition(declaration))

    def _add(self, item: SourceItem, parts: Iterator[Site | Edit]) -> None:
        self.parts[item] = self._numbered(parts)

    def _numbered(self, parts: Iterator[Site | Edit]) -> list[Site | Edit]:
        found = list(parts)
        for site in found:
            if isinstance(site, Site):
                site.number = len(self.sites)
                self.sites.append(site)
                self._follow_call(site)
        return found

    def _site(self, item: SourceItem, tokens: list[SourceToken]) -> Site:
        return Site.of(item, tokens, self.source)

    def _constraint(self, item: SourceItem) -> Site:
        if item.tokens[1].word != "::":
            return self._site(item, item.tokens[1:])
        label = item.tokens[2] if item.tokens[2].word == '"' else None
        return replace(self._site(item, item.tokens[3:]), label=label)

    def _is_fixed(self, tokens: list[SourceToken], site: Site) -> bool:
        return self.source.is_fixed(tokens, site.unfixed)

    def _is_variable(self, tokens: list[SourceToken]) -> bool:
        is_access = words(tokens[1:]) in ([], ["["]) and tokens[0].word in self.source.variables
        return is_access and self.source.is_fixed(tokens[1:], self._unfixed)

    def _cut(self, site: Site) -> Iterator[Site | Edit]:
        parts = _conjuncts(site.tokens)
        if len(parts) > 1:
            inner = list(map(site.at, parts))
        else:
            site = _without_annotations(site)
            inner = self._contents(site)
        if not inner and words(site.tokens) != ["true"]:
            yield from self._implied(site) or [site]
        for part in inner:
            yield from self._cut(part)

    def _contents(self, site: Site) -> list[Site]:
        """What the site is a conjunction of, by way of `forall`, a wrapper or `_enclosed`."""
        tokens, shape = site.tokens, words(site.tokens)
        if shape[0] in WRAPPERS and shape[1:] == ["("]:
            return [site.at(tokens[1].inside)]
        if shape == ["forall", "(", "("]:
            return self._looped(site.at(tokens[2].inside), tokens[1].inside)
        if shape == ["forall", "("] and words(tokens[1].inside) == ["["]:
            return self._elements(site.at(tokens[1].inside))
        return self._enclosed(site)

    def _enclosed(self, site: Site) -> list[Site]:
        """What is inside brackets, a `let`, or an `if` that depends on parameters alone."""
        tokens, shape = site.tokens, words(site.tokens)
        if shape == ["("]:
            return [site.at(tokens[0].inside)]
        if shape[:3] == ["let", "{", "in"] and self.cuts_lets:
            return self._inside_let(tokens[:2], site.at(tokens[3:]))
        if shape == ["if"]:
            arms = arms_of(tokens[0])
            if all(self._is_fixed(condition, site) for condition, _ in arms):
                return [site.at(result) for _, result in arms]
        return []

    def _inside_let(self, let: list[SourceToken], site: Site) -> list[Site]:
        """Nothing if the `let` has a constraint, or defines a variable that has a domain."""
        has_variables = False
        for part in filter(None, split(let[1].inside, ",", ";")):
            head, value = until(part, "=")
            name, kind = _parameter(head)
            if part[0].word == "constraint" or value and not self._has_no_domain(kind):
                return []
            is_var = self.source.is_var(kind) or not self._is_fixed(value, site)
            site = replace(
                site,
                unfixed=site.unfixed | {name} if is_var else site.unfixed - {name},
                arrays=site.arrays | {name} if kind[0].word == "array" else site.arrays - {name},
                local_names=site.local_names | {name},
            )
            has_variables |= is_var
        if has_variables and site.role is not SiteRole.CONSTRAINT:
            return []
        return [replace(site, lets=(*site.lets, let)) if has_variables else site]

    def _implied(self, site: Site) -> list[Site | Edit]:
        """`fixed -> a conjunction` is written as an `if`, and cut. Any other gets a guard."""
        condition, result = until(site.tokens, *IMPLIES)
        others = LOOSER_THAN_AND.difference(("\\/", "∨")) | {"let"}
        if not result or others & set(words(condition + result)):
            return []
        if not self._is_fixed(condition, site):
            return []
        parts = list(self._cut(replace(site, tokens=result, filters=(*site.filters, condition))))
        if len(parts) == 1 and isinstance(parts[0], Site) and parts[0].loops == site.loops:
            return [replace(site, guard=condition)]
        start, end = condition[0].start, result[-1].end
        arrow = Edit(condition[-1].end, result[0].start, " then ")
        return [Edit(start, start, "if "), arrow, *parts, Edit(end, end, " else true endif")]

    def _elements(self, site: Site) -> list[Site]:
        """Those of an array literal or comprehension."""
        inside = site.tokens[0].inside
        element, generators = until(inside, "|")
        if element and generators:
            return self._looped(site.at(split(element, ":")[-1]), generators)
        elements = [part for part in split(inside, ",", "|") if part]
        is_plain = ":" not in words(inside) and len(elements) <= MAX_LISTED
        return list(map(site.at, elements)) if is_plain else []

    def _looped(self, site: Site, generators: list[SourceToken]) -> list[Site]:
        """Nothing if a variable decides what the loop runs over."""
        names: list[str] = []
        for part in filter(None, split(generators, ",")):
            head, condition = until(part, "where")
            pattern, collection = until(head, "in", "=")
            names += filter(is_name, words(walk(pattern)))
            if not collection:
                continue
            is_fixed = self._is_fixed(collection, site)
            if not is_fixed and ("=" in words(head) or not _is_array(collection, site)):
                return []
            site = replace(
                site,
                unfixed=site.unfixed.difference(names) if is_fixed else site.unfixed.union(names),
                arrays=site.arrays.difference(names),
                loops=(*site.loops, *names),
                local_names=site.local_names.union(names),
                filters=(*site.filters, collection if is_fixed else [], condition),
            )
            names = []
            if not self._is_fixed(condition, site):
                return []
        return [site]

    def _follow_call(self, site: Site) -> None:
        """Cuts the predicate, if the site is a call of one that has a single plain definition."""
        name, routines = site.tokens[0].word, self.source.routines
        if site.role is not SiteRole.CONSTRAINT or words(site.tokens[1:]) != ["("]:
            return
        found = [r for end in ("", "_reif", "_imp") for r in routines.get(name + end, ())]
        if len(found) != 1 or found[0].item.keyword != "predicate" or not found[0].body:
            return
        parameters = dict(map(_parameter, found[0].parameters))
        is_recursive = any(caller.routine is found[0] for caller in site.callers)
        if is_recursive or len(site.callers) >= MAX_CALLS:
            return
        if not all(map(self._has_no_domain, parameters.values())):
            return
        unfixed = {x for x, k in parameters.items() if self.source.is_var(k) or "any" in words(k)}
        arrays = {x for x, kind in parameters.items() if kind[0].word in ("array", "list")}
        body = Site(
            found[0].item,
            found[0].body,
            self._unfixed.difference(parameters) | unfixed,
            self.source.arrays.difference(parameters) | arrays,
            local_names=frozenset(parameters),
            caller=site,
        )
        site.routine = found[0]
        site.body = self._numbered(self._cut(body))

    def _has_no_domain(self, kind: list[SourceToken]) -> bool:
        """That of a variable would be a constraint with no switch."""
        element = until(kind, "var")[1]
        known = PLAIN_TYPES | self.source.enums
        return words(element[:1]) == ["$"] or known.issuperset(words(element))

    def _definition(self, declaration: Declaration) -> Iterator[Site]:
        assert declaration.definition is not None
        whole = replace(
            self._site(*declaration.definition), defined=declaration, role=SiteRole.VALUE
        )
        values = self._values(whole) if "dim" in declaration.type else [whole]
        in_domain = words(walk(declaration.element))  # which each element's site has to repeat
        if values is None or any(site.local_names.intersection(in_domain) for site in values):
            yield replace(whole, role=SiteRole.ARRAY)
            return
        for site in values:
            if not _is_new(site.tokens):
                yield site
            else:
                self.locals[declaration.name].append(site.tokens)

    def _values(self, site: Site) -> list[Site] | None:
        """The elements of an array, or None if its text does not show them all."""
        shape = words(site.tokens)
        if shape == ["["]:
            return self._elements(site) or None
        if shape[0] in RESHAPERS and shape[1:] == ["("]:
            inner = [site.at(arguments_of(site.tokens[1])[-1])]
        elif "++" in shape and "let" not in shape:
            inner = list(map(site.at, split(site.tokens, "++")))
        else:
            inner = self._enclosed(site)
        parts = [self._values(part) or [] for part in inner]
        return [value for part in parts for value in part] if parts and all(parts) else None


def arms_of(conditional: SourceToken) -> list[tuple[list[SourceToken], list[SourceToken]]]:
    """Each condition of an `if` and its result. The `else` has an empty condition."""
    arms = [split(arm, "then") for arm in split(conditional.inside, "elseif", "else")]
    return [(arm[0] if len(arm) > 1 else [], arm[-1]) for arm in arms]


def let_names(braces: SourceToken) -> frozenset[str]:
    declared = (until(part, ":")[1] for part in split(braces.inside, ",", ";"))
    return frozenset(rest[0].word for rest in declared if rest)


def _parameter(tokens: list[SourceToken]) -> tuple[str, list[SourceToken]]:
    kind, rest = until(tokens, ":")
    return rest[0].word if rest else "_", kind


def _can_be_free(declaration: Declaration) -> bool:
    """Whether a variable of its type can be declared with no definition, and has facts."""
    is_unbounded_set = declaration.type.get("set") and declaration.kind[-1].word in ("int", "any")
    is_plain = declaration.type["type"] in ("int", "bool") and "optional" not in declaration.type
    return is_plain and not is_unbounded_set


def _is_new(tokens: list[SourceToken]) -> bool:
    """Whether it is `_` or `let { var ...: x } in x`, which declare and do not define."""
    tokens = unbracketed(tokens)
    if words(tokens[:3]) != ["let", "{", "in"] or len(tokens) != 4:
        return words(tokens) == ["_"]
    inside = [word for word in words(tokens[1].inside) if word not in ",;"]
    return inside[0] == "var" and inside.count(":") == 1 and inside[-2:] == [":", tokens[3].word]


def _is_array(tokens: list[SourceToken], site: Site) -> bool:
    shape = words(tokens)
    is_slice = shape[1:] == ["["] and ".." in words(tokens[1].inside)
    return (
        shape == ["["] or "++" in shape or shape[0] in site.arrays and (is_slice or not shape[1:])
    )


def _conjuncts(tokens: list[SourceToken]) -> list[list[SourceToken]]:
    """The body of a `let` runs to the end."""
    end = [*words(tokens), "let"].index("let")
    if not LOOSER_THAN_AND.isdisjoint(words(tokens[:end])):
        return [tokens]
    *first, last = split(tokens[:end], *AND)
    return [*first, last + tokens[end:]]


def _without_annotations(site: Site) -> Site:
    core, *annotations = split(site.tokens, "::")
    is_plain = all(words(tokens[1:]) in ([], ["("]) for tokens in annotations)
    if not is_plain or any(word != "(" for word in words(core[1:])):
        return site
    labels = [tokens[0] for tokens in annotations if tokens[0].word == '"']
    return replace(site, tokens=core, label=labels[0] if labels else site.label)
