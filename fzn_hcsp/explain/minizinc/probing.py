"""Has the compiler evaluate expressions, among the loops and `let`s of chosen constraints."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from functools import partial

from fzn_hcsp.explain.minizinc.leaves import leaves_of
from fzn_hcsp.explain.minizinc.mapping import SiteInstance, readable
from fzn_hcsp.explain.minizinc.rewriter import VALUE, key_of, switched
from fzn_hcsp.explain.minizinc.sites import Site
from fzn_hcsp.explain.minizinc.source import ModelSource
from fzn_hcsp.explain.minizinc.tokens import on_one_line

Ask = Callable[[str], str | None]  # from a string expression to its value, if it has one
NAME = re.compile(r"\w+|'[^']*'")
INTRODUCED = re.compile(r"X_INTRODUCED_\d+_")
ANSWER, ELEMENT = "hcsp-answer", "hcsp-element"


class Probe:
    """What is to be asked is found by a dry run, in which nothing has an answer.

    An answer has the user's names for variables. One with an auxiliary variable is withheld.
    """

    def __init__(self, source: ModelSource) -> None:
        self.source = source
        self.variables: set[str] = set()  # the elements that answers may name
        self._numbers: dict[str, int] = {}  # of the questions
        self._questions: dict[Site | None, set[str]] = defaultdict(set)
        self._answers: dict[tuple[Site | None, int, str], list[str]] = defaultdict(list)
        self._names: dict[str, str] = {}  # by the compiler's

    def asker(self, instance: SiteInstance) -> Ask:
        return partial(self._ask, instance)

    def condition(self, site: Site, claim: str) -> str:
        """For a `Plan`. Only a call has to be compiled, to reach the sites of its predicate."""
        traces = list(self._traces(site))
        return " /\\ ".join(traces + [f"({switched(site, claim)})" if site.routine else "true"])

    def appendix(self, variables: Collection[str]) -> str:
        """For a `Plan`: the questions that need no loop, and the names of those variables."""
        items = [f"constraint {trace};\n" for trace in self._traces(None)]
        for name, declaration in self.source.variables.items():
            for leaf in leaves_of(declaration) if name in variables else ():
                element = leaf.element([f'" ++ {index} ++ "' for index in leaf.shown_indices])
                items.append(leaf.for_each(_trace(ELEMENT, f"show({leaf.path})", f'"{element}"')))
        return "".join(items)

    def read(self, messages: str) -> None:
        sites = {str(site.number): site for site in self._questions if site}
        for kind, *fields in (line.split("\t") for line in messages.split("\n")):
            if kind == ANSWER:
                site, question, value, *key = fields
                self._answers[sites.get(site), int(question), "\t".join(key)].append(value)
            elif kind == ELEMENT and (INTRODUCED.fullmatch(fields[0]) or self._is_named(fields[0])):
                self.variables.add(self._names.setdefault(fields[0], readable(fields[1])))

    def _is_named(self, shown: str) -> bool:
        return shown in self.source.variables or f"'{shown}'" in self.source.variables

    def _ask(self, instance: SiteInstance, question: str) -> str | None:
        site, key, ordinal = instance
        question = on_one_line(question)
        if not isinstance(site, Site) or {*site.local_names, VALUE}.isdisjoint(
            NAME.findall(question)
        ):
            site, key, ordinal = None, "", 0
        self._questions[site].add(question)
        answers = self._answers[site, self._numbers.setdefault(question, len(self._numbers)), key]
        if ordinal >= len(answers):
            return None
        answer = INTRODUCED.sub(lambda found: self._names.get(found[0], found[0]), answers[ordinal])
        return None if INTRODUCED.search(answer) else readable(answer)

    def _traces(self, site: Site | None) -> Iterator[str]:
        number, key = (f'"{site.number}"', key_of(site)) if site else ('""', '""')
        for question in sorted(self._questions[site]):
            yield _trace(ANSWER, number, f'"{self._numbers[question]}"', question, key)


def _trace(kind: str, *fields: str) -> str:
    """Under a switch of its own, so that nothing else fails if a field is undefined."""
    line = f'join("\\t", ["\\n{kind}", {", ".join(fields)}]) ++ "\\n"'
    return f'(hcsp_switch(["probe"]) -> trace({line}))'
