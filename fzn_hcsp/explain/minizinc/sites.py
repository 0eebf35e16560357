"""Cuts a constraint item into the conjuncts that an explanation names."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from fzn_hcsp.explain.minizinc.tokens import SourceToken, split, walk, words

LOOSER_THAN_AND = {"<->", "->", "<-", "\\/", "xor", "↔", "→", "←", "⟷", "∨", "⊻"}
AND = ("/\\", "∧")
REFLECTIONS = ("index_set", "length", "lb", "ub", "dom")  # and their like: fixed, whatever they get


class Site(NamedTuple):
    """An expression that is one user constraint for each value of the loops around it."""

    tokens: list[SourceToken]
    loops: tuple[str, ...] = ()
    label: SourceToken | None = None  # the innermost string that it is annotated with


def sites_of(item: list[SourceToken], variables: Collection[str]) -> list[Site]:
    """`variables` are the names of the decision variables. A loop or an `if` that depends on one
    stays whole."""
    if item[1].word == "::":
        return list(_cut(Site(item[3:], (), item[2] if item[2].word == '"' else None), variables))
    return list(_cut(Site(item[1:]), variables))


def _cut(site: Site, variables: Collection[str]) -> Iterator[Site]:
    parts = _conjuncts(site.tokens)
    if len(parts) > 1:
        inner = [site._replace(tokens=part) for part in parts]
    else:
        site = _without_annotations(site)
        inner = _contents(site, variables)
    if not inner:
        yield site
    for part in inner:
        yield from _cut(part, variables)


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
    return Site(core, site.loops, labels[0] if labels else site.label)


def _contents(site: Site, variables: Collection[str]) -> list[Site]:
    """What the site is a conjunction of, by way of brackets, `forall`, `let` or `if`."""
    tokens, shape = site.tokens, words(site.tokens)
    if shape == ["("]:
        return [site._replace(tokens=tokens[0].inside)]
    if shape == ["forall", "(", "("] and _is_fixed(tokens[1].inside, variables):
        return [Site(tokens[2].inside, site.loops + _loop_names(tokens[1].inside), site.label)]
    if shape[:3] == ["let", "{", "in"] and _is_fixed(tokens[1].inside, variables):
        is_plain = {"var", "constraint"}.isdisjoint(words(walk(tokens[1].inside)))
        return [site._replace(tokens=tokens[3:])] if is_plain else []
    if shape == ["if"]:
        arms = [split(arm, "then") for arm in split(tokens[0].inside, "elseif", "else")]
        if all(_is_fixed(arm[0], variables) for arm in arms if len(arm) == 2):
            return [site._replace(tokens=arm[-1]) for arm in arms]
    return []


def _loop_names(generators: list[SourceToken]) -> tuple[str, ...]:
    return tuple(part[0].word for part in split(generators, ",") if part and part[0].word != "_")


def _is_fixed(tokens: list[SourceToken], variables: Collection[str]) -> bool:
    return all(
        token.word not in variables
        and (before.startswith(REFLECTIONS) or _is_fixed(token.inside, variables))
        for before, token in zip(["", *words(tokens)], tokens, strict=False)
    )
