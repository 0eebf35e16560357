"""A MiniZinc model as a problem, and its compilation in the ways that an explanation needs."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING, TypeVar

from fzn_hcsp.explain.minizinc.bounds import Bound
from fzn_hcsp.explain.minizinc.compiler import (
    FULL_REIFICATION,
    Compiler,
    CompilerError,
    lines_in,
)
from fzn_hcsp.explain.minizinc.mapping import NO_FLOATS, Mapping, SiteInstance
from fzn_hcsp.explain.minizinc.probing import Probe
from fzn_hcsp.explain.minizinc.rewriter import Plan, Rewriting
from fzn_hcsp.explain.minizinc.sites import Outline, Site
from fzn_hcsp.explain.minizinc.source import ModelSource, SourceItem, read_items
from fzn_hcsp.explain.minizinc.tokens import is_name, walk, words
from fzn_hcsp.explain.mus import shrink
from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from fzn_hcsp.model.errors import InputError

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel

Answers = TypeVar("Answers")
PATHS = "--keep-paths"
# Words before a bracket that ask for no bounds.
PLAIN = {"sum", "forall", "exists", "bool2int", "abs", "not", "in", "all_different", "alldifferent"}
# Those that `hcsp_explain.mzn` keeps whole, which takes half-reification.
KEPT_WHOLE = re.compile("all_?diff|circuit|cumulative|disjunctive|inverse|regular|table")


class MiniZincModel:
    """Raises CompilerError and InputError. `mapping` is of the whole model."""

    def __init__(self, compiler: Compiler) -> None:
        self.compiler, inputs = compiler, compiler.inputs
        types = compiler.types()
        self.source = source = ModelSource(
            list(read_items(inputs.models, inputs.folders, set())), types
        )
        if any(d.type["type"] == "float" for d in source.variables.values()):
            raise InputError(0, NO_FLOATS)
        self.outline = Outline(source)
        self.unswitched: list[SourceItem] = []
        self.kept: set[str] = set()  # the variables whose definitions have no switch
        self._flags: list[str] = []
        self.mapping = self._whole()
        stop = self.mapping.false_item
        if self.mapping.is_inconsistent and (stop is None or stop in self.outline.parts):
            self.outline = Outline(source, cuts_lets=False)  # one that is undefined needs a switch
            self.mapping = self._whole()
        if self.mapping.is_inconsistent and self.mapping.false_item is None:
            self.mapping = self._with_false_item()

    def opened(self, instances: Collection[SiteInstance]) -> Mapping | None:
        """Just those constraints, without the declared domains that the compiler can spare. None
        if that would tell nothing new."""
        plan, source = self._plan(instances), self.source
        kept = [d.definition for name in self.kept if (d := source.variables[name]).definition]
        pinned = {*self.kept, *source.queried()}
        pinned.update(name for _, tokens in kept for name in source.reach(tokens))
        opened = {name for name in plan.noted or () if source.variables[name].is_integer} - pinned
        while opened or "Warning" in self.mapping.messages:
            rewriting = Rewriting(self.outline, replace(plan, opened=opened))
            try:
                return Mapping(rewriting, self.compiler.flatten(rewriting.text, *self._flags))
            except (CompilerError, InputError) as error:
                if not opened:
                    break
                blamed = self._blamed(rewriting, str(error))
                suspects = self._in_library_calls(plan.picked or ())
                opened -= opened & blamed & suspects or opened & (blamed or suspects) or opened
        return None

    def probe(
        self, instances: Collection[SiteInstance], read: Callable[[Probe], Answers]
    ) -> Answers:
        """`read` is called twice: to learn what it asks, and with the answers that could be had."""
        read(probe := Probe(self.source))
        plan = self._plan(instances)
        broken = self.mapping.rewriting.declared_by(self.mapping.false_item)
        plan = replace(
            plan,
            omitted=[*plan.omitted, *(i for i in self.unswitched if i.keyword == "constraint")],
            opened=[broken.name] if broken and broken.is_integer else [],
            noted=(),
            condition=probe.condition,
            appendix=probe.appendix(plan.noted or ()),
        )
        with suppress(CompilerError):
            text = Rewriting(self.outline, plan).text
            probe.read(self.compiler.flatten(text, *self._flags).messages)
        return read(probe)

    def changed(self, bound: Bound, value: int) -> "FlatModel | None":
        """As the solver would get it, with no switches. None if it does not compile."""
        flags = [FULL_REIFICATION] * self.compiler.mistakes_polarity
        with suppress(CompilerError, InputError):
            flatzinc, _ = self.compiler.flatten(bound.model_with(self.source, value), *flags)
            return read_flatzinc(flatzinc.encode(), lambda _: None)
        return None

    def site_of(self, instance: SiteInstance) -> Site | None:
        """An item that has no switch stands as one site."""
        if isinstance(item := instance.origin, SourceItem):
            tokens = item.tokens[2:] if item.keyword == "array" else item.tokens  # no index sets
            return Site.of(item, tokens, self.source)
        return item

    def _whole(self) -> Mapping:
        """Half-reification is left on only where it is of use, and safe: see hcsp_explain.mzn."""
        used = {word for item in self.source.items for word in words(walk(item.tokens))}
        is_half = any(map(KEPT_WHOLE.search, used))
        mapping = self._with_fewest_unswitched([] if is_half else [FULL_REIFICATION])
        is_at_risk = mapping.has_conditional_globals() or mapping.counts_half_conditions()
        if is_half and is_at_risk and self.compiler.mistakes_polarity:
            mapping = self._with_fewest_unswitched([FULL_REIFICATION])
        if mapping.needs_paths() and not mapping.is_inconsistent and PATHS not in self._flags:
            self._flags.append(PATHS)
            text = mapping.rewriting.text
            mapping = Mapping(mapping.rewriting, self.compiler.flatten(text, *self._flags))
        return mapping

    def _with_false_item(self) -> Mapping:
        """Finds the constraint item at which the compiler stops, by leaving the others out."""
        items = [item for item in self.source.items if item.keyword == "constraint"]

        def mapped(some: list[SourceItem]) -> Mapping:
            rewriting = Rewriting(self.outline, Plan(self.unswitched, omitted={*items} - {*some}))
            output = self.compiler.flatten(rewriting.text, *self._flags)
            return Mapping(rewriting, output, some[0] if some else None)

        return mapped(shrink(items, lambda some: some if mapped(some).is_inconsistent else None))

    def _with_fewest_unswitched(self, flags: list[str]) -> Mapping:
        """Some globals cannot be put under a condition, and some need the bounds of a defined
        variable. The error does not always say who called them."""

        def compiles(unswitched: list[SourceItem]) -> list[SourceItem] | None:
            with suppress(CompilerError):
                self._mapped(unswitched, flags)
                return unswitched
            return None

        try:
            return self._mapped([], flags)
        except CompilerError as error:
            self.compiler.check()
            rewriting = Rewriting(self.outline, Plan())
            items = {rewriting.item_at(line) for line in lines_in(str(error))}
            blamed = map(self.source.variables.__getitem__, self._blamed(rewriting, str(error)))
            items.update(d.definition.item for d in blamed if d.definition)
        guess = [item for item in self.outline.parts if item in items]
        suspects = guess and compiles(guess) or list(self.outline.parts)
        return self._mapped(shrink(suspects, compiles), flags)

    def _mapped(self, unswitched: list[SourceItem], flags: list[str]) -> Mapping:
        self.unswitched = unswitched
        rewriting = Rewriting(self.outline, Plan(unswitched))
        declared = self.source.variables.values()
        kept = [
            d for d in declared if d.definition and not rewriting.is_switched(d.definition.item)
        ]
        self.kept = {declaration.name for declaration in kept}
        has_root_constraints = unswitched or not all(map(self.source.is_table, kept))
        self._flags = ["-g", *flags, *[PATHS] * bool(has_root_constraints)]
        try:
            return Mapping(rewriting, self.compiler.flatten(rewriting.text, *self._flags))
        except CompilerError:
            if not has_root_constraints:
                raise
        self._flags[0] = "-O0"  # -g also withholds the bounds of definitions
        return Mapping(rewriting, self.compiler.flatten(rewriting.text, *self._flags))

    def _blamed(self, rewriting: Rewriting, message: str) -> set[str]:
        """The variables of the items that an error names."""
        items = filter(None, map(rewriting.item_at, lines_in(message)))
        return self._variables_in(items)

    def _in_library_calls(self, sites: Iterable[Site]) -> set[str]:
        """The variables that may be given to a function that needs their bounds."""
        found = set()
        for site in sites:
            calls = pairwise(walk(site.tokens))
            if any(b.word == "(" and is_name(a.word) and a.word not in PLAIN for a, b in calls):
                found |= self.source.reach([t for s in site.chain for t in s.tokens])
        return found

    def _variables_in(self, items: Iterable[SourceItem]) -> set[str]:
        reached = (self.source.reach(item.tokens, self.kept) for item in items)
        return set().union(*reached) & self.source.variables.keys()

    def _plan(self, instances: Collection[SiteInstance]) -> Plan:
        picked: dict[Site, set[str]] = defaultdict(set)
        items = {item for item in self.source.items if item.keyword == "solve"}
        for instance in instances:
            while isinstance(site := instance.origin, Site):
                picked[site].add(instance.key)
                instance = self.mapping.callers.get(instance, SiteInstance(site.item, ""))
            items |= {site} if site else set()
        omitted = [i for i in self.source.items if i.keyword == "constraint" and i not in items]
        return Plan(self.unswitched, dict(picked), omitted, noted=self._variables_in(items))
