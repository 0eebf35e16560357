"""A flat model, seen as the user's constraints over the user's variables."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from copy import copy
from typing import TYPE_CHECKING

from fzn_hcsp.explain.parts import Part, scopes
from fzn_hcsp.explain.steps import SetAtom
from fzn_hcsp.model.builder import FALSE, LARGEST, TRUE, Builder, operand_of
from fzn_hcsp.model.plan import Output
from fzn_hcsp.model.value_sets import Ranges, clip, complement

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel


class Problem:
    """User constraint n is `groups[n]`: its own flat constraints, and those that define the
    auxiliary variables in them. Groups may share definitions.

    `owned` lists the flat constraints that enforce each user constraint. Every other one must
    hold for some values of the auxiliary variables, whatever the user's variables are.
    `defined` gives the auxiliary variable that a flat constraint defines, where that is known.
    `switches` are Booleans that guard user constraints, and count as true.
    `implied` gives the Booleans that each Boolean implies, as far as that is known.
    """

    def __init__(
        self,
        model: "FlatModel",
        variables: Iterable[int],
        owned: list[list[int]],
        defined: Mapping[int, int] | None = None,
        switches: Iterable[int] = (),
        implied: Mapping[int, list[int]] | None = None,
    ) -> None:
        self.model = model
        self.variables = dict.fromkeys(variables)
        self.switches = set(switches)
        self.domain = Builder(model).domain
        self._owned, self._defined, self._implied = owned, defined, implied
        self._flat_scopes = scopes(model)
        self._needs = self._definitions({c for own in owned for c in own}, defined or {})
        self.groups = [self._closure(own) for own in owned]
        self.scopes = [self._scope(group) for group in self.groups]
        self._everything = frozenset(range(len(owned)))
        self._forced_true = self._forced(implied or {})

    def everything(self) -> frozenset[int]:
        return self._everything

    def only(self, groups: frozenset[int]) -> "Problem":
        """The same problem, in which `everything` is those user constraints."""
        problem = copy(self)
        problem._everything = groups
        return problem

    def groups_on(self) -> dict[int, list[int]]:
        """For each variable that is in any."""
        found = defaultdict(list)
        for number in sorted(self._everything):
            for x in self.scopes[number]:
                found[x].append(number)
        return found

    def flat(self, groups: Iterable[int]) -> list[int]:
        return sorted({index for group in groups for index in self.groups[group]})

    def scope(self, groups: Iterable[int]) -> set[int]:
        return {x for group in groups for x in self.scopes[group]}

    def part(self, groups: Iterable[int], extra: Iterable[int] = ()) -> Part:
        """A model of those user constraints alone, which also has the `extra` variables."""
        part = Part(self.model, self.flat(groups), self._forced_true)
        for x in extra:
            part.operand(x)
        shown = [inner for x, inner in part.operands.items() if x in self.variables]
        part.model.outputs = [Output("shown", shown, False, None)]
        return part

    def restricted(self, groups: Iterable[int], atoms: Collection[SetAtom]) -> "FlatModel":
        """A model of those user constraints, in which the atoms hold."""
        part = self.part(groups, [x for x, _ in atoms])
        if not atoms:
            return part.model
        builder = Builder(part.model)
        for x, values in atoms:
            _add_membership(builder, part.operand(x), values)
        return builder.build()

    def with_constraint(self, relation: str, arguments: list[list[int]]) -> "Problem":
        """A copy with one more user constraint, which comes last."""
        builder = Builder(self.model)
        builder.add(relation, arguments, 0)
        owned = [*self._owned, [len(self._flat_scopes)]]
        rest = self._defined, self.switches, self._implied
        return Problem(builder.build(), self.variables, owned, *rest)

    def _definitions(
        self, owned: Collection[int], defined: Mapping[int, int]
    ) -> dict[int, list[int]]:
        """The flat constraints that come with each auxiliary variable. A definition comes only
        with what it defines, or with a variable that has no definition of its own. Any other
        constraint says nothing of a variable that the user's variables determine."""
        needs, have_one = defaultdict(list), set(defined.values())
        loose = self._undetermined(defined)
        for index, scope in enumerate(self._flat_scopes):
            if index in defined and self.switches.isdisjoint(scope):
                needs[defined[index]].append(index)
            if index in owned:
                continue
            if index in defined:
                subjects = [x for x in scope if x not in have_one]
            else:
                subjects = [x for x in scope if x in loose] or scope
            for x in subjects:
                needs[x].append(index)
        return {x: indices for x, indices in needs.items() if x not in self.variables}

    def _undetermined(self, defined: Mapping[int, int]) -> set[int]:
        """The auxiliary variables that have no definition, and those defined from them."""
        dependents = defaultdict(list)
        for index, result in defined.items():
            for x in self._flat_scopes[index]:
                dependents[x].append(result)
        found = set().union(*self._flat_scopes).difference(self.variables, defined.values())
        waiting = list(found)
        while waiting:
            news = [x for x in dependents.get(waiting.pop(), ()) if x not in found]
            found.update(news)
            waiting += news
        return found

    def _closure(self, own: list[int]) -> frozenset[int]:
        found, waiting, seen = set(own), list(own), set()
        while waiting:
            for x in self._flat_scopes[waiting.pop()]:
                if x not in seen:
                    seen.add(x)
                    waiting += [index for index in self._needs.get(x, ()) if index not in found]
                    found.update(self._needs.get(x, ()))
        return frozenset(found)

    def _forced(self, implied: Mapping[int, list[int]]) -> set[int]:
        """The switches, and the Booleans that they imply and that no second group has. With those
        true, the solver sees plain constraints where the model has conditional ones."""
        uses = Counter(
            x for group in self.groups for x in {x for c in group for x in self._flat_scopes[c]}
        )
        forced, waiting = set(), list(self.switches)
        while waiting:
            forced.add(x := waiting.pop())
            waiting += [
                y
                for y in implied.get(x, ())
                if uses[y] == 1 and y not in forced and y not in self.variables
            ]
        return forced

    def _scope(self, group: Iterable[int]) -> list[int]:
        return sorted({x for c in group for x in self._flat_scopes[c] if x in self.variables})


def _add_membership(builder: Builder, x: int, values: Ranges) -> None:
    """An open end stays open, so that the solver knows when it relies on its own range."""
    if not values:
        builder.add("eq", [[FALSE], [TRUE]], 0)
        return
    lo, hi = values[0][0], values[-1][1]
    if lo >= -LARGEST:
        builder.add("le", [[operand_of(lo)], [x]], 0)
    if hi <= LARGEST:
        builder.add("le", [[x], [operand_of(hi)]], 0)
    if gaps := clip(complement(values), lo, hi):
        builder.add("in", [[x], [operand_of(end) for gap in gaps for end in gap]], 0, FALSE)
