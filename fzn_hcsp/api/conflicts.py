"""The conflicts and repairs of a library model."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from fzn_hcsp.api.calls import warn_if_cut
from fzn_hcsp.api.expressions import Constraint
from fzn_hcsp.api.model import in_stated_order
from fzn_hcsp.api.results import Explanation, Repair
from fzn_hcsp.api.translation import Translation
from fzn_hcsp.explain.conflicts import ConflictSearch, Groups
from fzn_hcsp.explain.problem import Problem
from fzn_hcsp.explain.repairs import corrections, culprits
from fzn_hcsp.model.flatten.flat_builder import DEFINITION
from fzn_hcsp.search.deadline import OutOfTime

Finding = TypeVar("Finding", Explanation, Repair)


class Diagnosis:
    """A user constraint is all the flat constraints of one line."""

    def __init__(
        self, translation: Translation, poll: Callable[[], None], trusted: Iterable[Constraint]
    ) -> None:
        self.translation, self.model = translation, translation.model
        owned = defaultdict(list)
        for index, (line, _) in enumerate(translation.builder.headings()):
            if line != DEFINITION:
                owned[line].append(index)
        self.lines = in_stated_order(owned)
        groups = [owned[line] for line in self.lines]
        problem = Problem(translation.flat_model(0, ()), translation.visible, groups)
        sure = self.model._lines_of(trusted)
        numbers = [number for number, line in enumerate(self.lines) if line in sure]
        self.search = ConflictSearch(problem, poll, numbers)

    def conflicts(self) -> Iterator[Explanation]:
        return self._findings(Explanation, self.search.every())

    def repairs(self) -> Iterator[Repair]:
        return self._findings(Repair, self._corrections())

    def _corrections(self) -> Iterator[Groups]:
        has_culprit = False
        for culprit in culprits(self.search):
            has_culprit = True
            yield culprit
        if not has_culprit:
            yield from filter(None, corrections(self.search))

    def _findings(self, kind: type[Finding], sets: Iterator[Groups]) -> Iterator[Finding]:
        try:
            with self.translation.faults():
                for groups in sets:
                    warn_if_cut(self.search.oracle.is_confined)
                    lines = [self.lines[number] for number in sorted(groups)]
                    yield kind(
                        constraints=self.model._constraints_at(lines),
                        lines=tuple(line for line in lines if line > 0),
                        _texts=tuple(map(self.model._place, lines)),
                    )
        except OutOfTime:
            raise TimeoutError("the time was up before an explanation was complete") from None
