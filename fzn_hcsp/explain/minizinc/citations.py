"""Words the constraints that an explanation cites, and finds the declarations that it rests on."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from math import inf

from fzn_hcsp.explain.domains import DomainSearch
from fzn_hcsp.explain.minizinc.bounds import DOWN, UP, Bound, BoundFinder
from fzn_hcsp.explain.minizinc.compiler import lines_in
from fzn_hcsp.explain.minizinc.instances import InstanceText
from fzn_hcsp.explain.minizinc.mapping import Mapping, SiteInstance, readable
from fzn_hcsp.explain.minizinc.model import MiniZincModel
from fzn_hcsp.explain.minizinc.probing import Probe
from fzn_hcsp.explain.minizinc.sites import Site
from fzn_hcsp.explain.minizinc.source import Declaration
from fzn_hcsp.explain.minizinc.tokens import walk
from fzn_hcsp.explain.optimum import better_than
from fzn_hcsp.explain.problem import Problem
from fzn_hcsp.explain.steps import SetAtom
from fzn_hcsp.explain.wording.names import TRUTH_VALUES, DomainName, GlobalCall
from fzn_hcsp.model.builder import operand_of
from fzn_hcsp.model.value_sets import EVERYTHING, union

WARNING = re.compile(r"Warning: (?:undefined result|model inconsistency).*?(?:: |\n +\()(.*)\n(.*)")


class Citations:
    """`problem` is the model's. If an `optimum` is given, its last constraint asks for better."""

    def __init__(self, model: MiniZincModel, problem: Problem, optimum: int | None) -> None:
        self.model, self.problem, self.optimum = model, problem, optimum
        self.source, self.mapping, self.names = model.source, model.mapping, model.mapping.names
        self.warnings: list[str] = []  # of the compiler, on the constraints that were last opened
        self._operands = {name.name: x for x, name in self.names.variables.items()}
        self._constants = {  # of the enums and the Booleans
            label: operand_of(value)
            for array in self.names.arrays
            for value, label in array.labels.items()
        }
        self._elements: dict[str, list[int]] = defaultdict(list)  # by declaration
        for x, leaf in self.mapping.leaves.items():
            self._elements[leaf.declaration.name].append(x)
        self._sizes = Counter(leaf.path for leaf in self.mapping.leaves.values())
        self._mentioned: dict[int, set[str] | None] = {}  # by constraint, once it is worded
        self._search: DomainSearch | None = None
        self._searches: list[tuple[set[int], DomainSearch | None]] = []  # with their constraints

    def word(self, groups: Iterable[int]) -> None:
        """Adds the instance and the data to the names of those constraints."""
        sites = {g: site for g, site in self._sites(groups) if g not in self._mentioned}
        instances = {group: self.mapping.instances[group] for group in sites}

        def read(probe: Probe) -> dict[int, list[InstanceText]]:
            return {
                group: [
                    InstanceText(site, self.source, probe.asker(instance), probe.variables)
                    for instance in self._chain(instances[group])
                    if (site := self.model.site_of(instance))
                ]
                for group in sites
            }

        for group, texts in self.model.probe(instances.values(), read).items() if sites else ():
            self._add_wording(group, texts)

    def open(self, groups: Collection[int], poll: Callable[[], None]) -> None:
        """Prepares to `narrow` the domains that those constraints rest on."""
        if known := [search for some, search in self._searches if some.issuperset(groups)]:
            self._search = known[0]
            return
        self._search, self.warnings = None, []
        instances = {self.mapping.instances[group]: group for group, _ in self._sites(groups)}
        if self.mapping.is_inconsistent:
            self.warnings = _warnings(self.mapping, False)
        elif opened := self.model.opened(instances):
            self.warnings = _warnings(opened, len(instances) > 1)
            inner = {instances[i]: n for n, i in enumerate(opened.instances) if i in instances}
            problem = opened.problem
            if self.optimum is not None:
                inner[len(self.mapping.instances)] = len(problem.groups)
                problem = better_than(problem, self.optimum)
            pairs = ((self._operands.get(v.name), x) for x, v in opened.names.variables.items())
            variables = {x: y for x, y in pairs if x is not None}
            self._search = DomainSearch(self.problem, problem, inner, variables, poll)
        self._searches.append((set(groups), self._search))

    def possible(self, groups: Collection[int]) -> list[DomainName]:
        """Every domain and declaration that the compiler may have used in those constraints."""
        variables, whole = self._reach(groups)
        return self._named(variables, whole)

    def narrow(
        self,
        groups: Collection[int],
        uses: list[SetAtom],
        derives: list[SetAtom],
        keep: Callable[[list[DomainName]], None],
    ) -> None:
        """Gives `keep` ever fewer of the `possible` ones. Those that could not be opened stay."""
        if search := self._search:
            variables, whole = self._reach(groups)
            pinned = {x for x in variables if not search.is_open(x)}

            def keep_variables(some: list[int]) -> None:
                keep(self._named(pinned.union(some), whole))

            search.narrow(groups, uses, derives, self._array_of, keep_variables)

    def bounds(self, groups: Collection[int], domains: list[DomainName]) -> list[tuple[int, Bound]]:
        """Those of a conflict, each with its constraint, or -1 if it is of a domain."""
        instances = {g: self.mapping.instances[g] for g, _ in self._sites(groups)}
        arrays = dict.fromkeys(
            self.mapping.leaves[d.operand].declaration for d in domains if d.operand
        )
        sides = [
            (declaration, direction)
            for direction in (UP, DOWN)
            for declaration in arrays
            if not self._is_futile(groups, domains, declaration, direction)
        ]

        def read(probe: Probe) -> list[tuple[int, Bound]]:
            found = []
            for group, instance in instances.items():
                if isinstance(site := instance.origin, Site):
                    finder = BoundFinder(self.source, probe.asker(instance))
                    found += [(group, bound) for bound in finder.of_site(site)]
            finder = BoundFinder(self.source, probe.asker(SiteInstance(None, "")))
            for array, side in sides:
                found += [(-1, end) for end in finder.of_domain(array) if end.direction == side]
            return found

        return self.model.probe(instances.values(), read)

    def _is_futile(
        self, groups: Collection[int], domains: list[DomainName], array: Declaration, direction: int
    ) -> bool:
        """Whether the conflict is known to stand however far that end of the domains moves."""
        atoms = []
        for x, values in ((d.operand, d.values) for d in domains):
            if x is not None and values and self._array_of(x) == array.name:
                if not (self._search and self._search.is_open(x)):
                    return False
                lo, hi = values[0][0], values[-1][1]
                values = union([*values, (hi, inf) if direction == UP else (-inf, lo)])
            atoms += [(x, values)] if x is not None and values else []
        return bool(self._search and self._search.is_refuted(groups, atoms))

    def _array_of(self, x: int) -> str:
        return self.mapping.leaves[x].declaration.name if x in self.mapping.leaves else ""

    def _sites(self, groups: Iterable[int]) -> Iterator[tuple[int, Site]]:
        instances = self.mapping.instances
        for group in groups:
            if group < len(instances) and (site := self.model.site_of(instances[group])):
                yield group, site

    def _chain(self, instance: SiteInstance) -> list[SiteInstance]:
        """The calls that lead to it, and then itself."""
        caller = self.mapping.callers.get(instance)
        return [*(self._chain(caller) if caller else []), instance]

    def _add_wording(self, group: int, texts: list[InstanceText]) -> None:
        name, own = self.names.constraints[group], texts[-1]
        loops = {x: value for text in texts for x, value in text.loops.items()}
        entries = {t: v for text in texts[:-1] for t, v in text.data.items() if "[" in t}
        call = None
        if own.call:
            arguments = [list(map(self._operand, atoms)) for atoms in own.call[1]]
            known = [[x for x in operands if x is not None] for operands in arguments]
            call = GlobalCall(own.call[0], known) if known == arguments else None
        instance = own.text if isinstance(self.mapping.instances[group].origin, Site) else ""
        self._mentioned[group] = own.mentioned
        self.names.constraints[group] = replace(
            name,
            indices={**loops, **name.indices},
            instance=instance,
            data=own.data | entries,
            call=call,
        )

    def _operand(self, atom: str) -> int | None:
        if re.fullmatch(r"-?\d+", atom):
            return operand_of(int(atom))
        return self._operands.get(atom, self._constants.get(atom))

    def _reach(self, groups: Collection[int]) -> tuple[set[int], set[str]]:
        """The variables that the constraints may depend on, and the names of their declarations.
        The flat constraints do not tell, since the compiler drops what a domain decides."""
        variables, names = self.problem.scope(groups), set()
        for group, site in self._sites(groups):
            tokens = [token for outer in site.chain for token in outer.tokens]
            named = self.source.reach(tokens) | ({site.defined.name} if site.defined else set())
            if any(outer.unfixed & outer.local_names for outer in site.chain):
                named |= self.source.reach(site.chain[0].item.tokens)
            names |= named | self.source.reach(tokens, self.model.kept)
            if (mentioned := self._mentioned.get(group)) is not None:
                variables.update(self._operands[x] for x in mentioned if x in self._operands)
                others = [t for t in walk(site.tokens) if t.word not in self.source.variables]
                named = self.source.reach([token._replace(inside=[]) for token in others])
            variables.update(x for name in named for x in self._elements.get(name, ()))
        places = {self.names.constraints[group].place for group in groups}
        declared = (self.source.variables[name] for name in names & self.source.variables.keys())
        return variables, {d.name for d in declared if self._is_cited_whole(d, places)}

    def _is_cited_whole(self, declaration: Declaration, cited: Collection[object]) -> bool:
        """A set's or an optional's domain has no facts, and a kept definition has no switch."""
        if declaration.name in self.model.kept and (definition := declaration.definition):
            return definition.item.place(definition.item.tokens) not in cited
        has_domain = declaration.kind[-1].word not in ("int", "bool")
        return has_domain and not {"set", "optional"}.isdisjoint(declaration.type)

    def _named(self, variables: set[int], whole: set[str]) -> list[DomainName]:
        found = []
        for name in whole:
            declaration = self.source.variables[name]
            item, _ = declaration.definition or (None, None)
            is_kept = item and name in self.model.kept
            place = item.place(item.tokens) if item and is_kept else declaration.place
            found.append(DomainName(name, place, place.text))
        for x in self.mapping.leaves:
            is_truth = self.names.variables[x].labels is TRUTH_VALUES
            if x in variables and not is_truth and self.problem.domain(x) != EVERYTHING:
                found.append(self._domain_name(x))
        return sorted(found, key=lambda domain: (domain.place.file, domain.place.start))

    def _domain_name(self, x: int) -> DomainName:
        leaf, name = self.mapping.leaves[x], self.names.variables[x]
        declaration, values = leaf.declaration, self.problem.domain(x)
        text, place = name.set_of(values), declaration.place
        if locals_ := self.model.outline.locals.get(declaration.name):
            assert declaration.definition is not None
            if locals_[0][0].word != "_":
                place = declaration.definition.item.place(locals_[0])
        elif declaration.is_integer and declaration.name not in self.model.kept:
            declared = declaration.item.place(declaration.domain).text
            text = text if _is_literal(declared, text) else f"{declared} = {text}"
        return DomainName(name.name, place, text, values, x, self._sizes[leaf.path])


def _is_literal(declared: str, values: str) -> bool:
    return declared.replace(" ", "") == values or not re.search(r"[^\W\d]", declared)


def _warnings(mapping: Mapping, is_located: bool) -> list[str]:
    """What the compiler says of undefined results and contradictions."""
    found = []
    for cause, location in WARNING.findall(mapping.messages):
        items = filter(None, map(mapping.rewriting.item_at, lines_in(location)))
        where = "".join(f" at {item.place(item.tokens).location}" for item in items)
        found.append(f"MiniZinc reports{where * is_located}: {readable(cause.removesuffix(')'))}")
    return list(dict.fromkeys(found))
