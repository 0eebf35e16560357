"""From the solver's DRCP proof to a first explanation (sections 4.1 and 4.2 of the paper).

A proof step that derives anything but a fact on one of the user's variables is dropped, and its
reasons pass to the steps that used it. Flat constraints are then lifted to the user's.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from io import BytesIO
from math import inf
from typing import NamedTuple

from fzn_hcsp.allocation.guard import guarded
from fzn_hcsp.explain.oracle import GaveUp, Oracle, Patience
from fzn_hcsp.explain.problem import Problem
from fzn_hcsp.explain.steps import Fact, FlatStep, ProofLine, SetAtom, excluding, trim
from fzn_hcsp.explain.stepwise.proof_lines import proof_lines
from fzn_hcsp.model import value_sets
from fzn_hcsp.model.builder import LARGEST
from fzn_hcsp.model.errors import InternalError
from fzn_hcsp.model.settings import Settings
from fzn_hcsp.model.value_sets import EVERYTHING, Ranges, size
from fzn_hcsp.proof.logging.writer import ProofWriter

BLOCK = 4096  # bytes of proof
# A proof meets the same few sets again and again.
complement = lru_cache(1 << 12)(value_sets.complement)
intersection = lru_cache(1 << 14)(value_sets.intersection)


class Reasons(NamedTuple):
    """Two sets as bits: of flat constraints, and of the numbers of steps."""

    constraints: int = 0
    steps: int = 0


class ProofInference(NamedTuple):
    premises: list[SetAtom]
    conclusion: SetAtom | None
    reasons: Reasons


def draft(oracle: Oracle, groups: frozenset[int], limit: float = inf) -> list[FlatStep]:
    """The constraints must conflict. Raises GaveUp after `limit` polls, or as many blocks."""
    problem, proof = oracle.problem, BytesIO()
    part = problem.part(groups)

    def write(text: bytes) -> None:
        oracle.poll()  # bounds can creep for long within one propagation
        proof.write(text)
        if proof.tell() > limit * BLOCK:
            raise GaveUp

    writer = guarded(ProofWriter, {f"x{x}": inner for x, inner in part.operands.items()}, write)
    solver = oracle.start(part.model, Settings(), writer)
    solver.set_poll(Patience(oracle.poll, limit))
    if solver.next_solution() is not None or not solver.conclude_proof():
        raise InternalError("a second search did not refute the model")
    proof.seek(0)
    lines = proof_lines(proof, {f"x{x}": x for x in part.operands})
    drafter = Drafter(problem, groups, oracle.poll)
    return trim(drafter.read(iter(lambda: guarded(next, lines, None), None)))


class Drafter:
    """Tag n of the proof is the nth flat constraint of the groups together."""

    def __init__(self, problem: Problem, groups: frozenset[int], poll: Callable[[], None]) -> None:
        self.problem, self.poll = problem, poll
        self.steps: list[FlatStep] = []
        self.is_refuted = False
        self.flat = problem.flat(groups)
        self.holders = defaultdict(list)
        for number in sorted(groups):
            for index in problem.groups[number]:
                self.holders[index].append(number)
        self.nogoods: dict[int, Reasons] = {}
        # What is known of a variable without any assumption: each narrowing, and what is left.
        self.history: dict[int, list[tuple[Ranges, Reasons]]] = defaultdict(list)
        self.domains: dict[int, Ranges] = {}

    def read(self, lines: Iterable[ProofLine]) -> list[FlatStep]:
        inferences: dict[int, ProofInference] = {}
        for number, tag, atoms, conclusion, hints in lines:
            self.poll()
            if hints is None:
                inferences[number] = ProofInference(atoms, conclusion, self._tagged(tag))
                continue
            self.nogoods[number] = self._nogood(atoms, [inferences[hint] for hint in hints])
            if self.is_refuted:
                return self.steps
            inferences.clear()
        raise InternalError("the proof ends without a contradiction")

    def _tagged(self, tag: int) -> Reasons:
        if tag > len(self.flat):
            return self.nogoods[tag]
        return Reasons(1 << tag - 1) if tag else Reasons()

    def _nogood(self, atoms: list[SetAtom], hints: list[ProofInference]) -> Reasons:
        """An inference that needs none of the nogood's atoms gives a fact of its own."""
        parts = []
        for premises, conclusion, reasons in hints:
            self.poll()
            grounds = [self._why(*premise) for premise in premises]
            if None not in grounds and not self.is_refuted:
                reasons = _joined([reasons, *filter(None, grounds)])
                if conclusion is None:
                    self._conclude(reasons)
                else:
                    reasons = self._establish(*conclusion, reasons)
            parts.append(reasons)
        reasons = _joined(parts)
        if self.is_refuted or len({x for x, _ in atoms}) > 1:
            return reasons
        if not atoms:
            self._conclude(reasons)
            return reasons
        gone = EVERYTHING
        for _, values in atoms:
            gone = intersection(gone, values)
        return self._establish(atoms[0][0], complement(gone), reasons)

    def _declared(self, x: int) -> Ranges:
        """A proof takes an unbounded variable to end where the solver's integers do."""
        return intersection(self.problem.domain(x), ((-LARGEST, LARGEST),))

    def _domain(self, x: int) -> Ranges:
        if x not in self.domains:
            self.domains[x] = self._declared(x)
        return self.domains[x]

    def _why(self, x: int, values: Ranges) -> Reasons | None:
        """The reasons why `x` has one of the values, if that is known."""
        others = complement(values)
        if intersection(self._domain(x), others):
            return None
        others, parts = intersection(self._declared(x), others), []
        for allowed, reasons in reversed(self.history[x]):
            if not others:
                break
            if (rest := intersection(others, allowed)) != others:
                others = rest
                parts.append(reasons)
        return _joined(parts)

    def _establish(self, x: int, values: Ranges, reasons: Reasons) -> Reasons:
        """Records that `x` has one of the values, and gives what to cite for that."""
        if (known := self._why(x, values)) is not None:
            return known
        if (against := self._why(x, complement(values))) is not None:
            self._conclude(_joined([reasons, against]))
            return reasons
        if x in self.problem.variables:
            groups = self._lifted(reasons)
            if x not in self.problem.scope(groups):  # so they conflict whatever its value is
                self._conclude(reasons)
                return reasons
            self.steps.append(FlatStep(groups, self._facts(reasons), _facts_of(x, values)))
            reasons = Reasons(0, 1 << len(self.steps) - 1)
        self.history[x].append((values, reasons))
        self.domains[x] = intersection(self.domains[x], values)
        return reasons

    def _conclude(self, reasons: Reasons) -> None:
        self.steps.append(FlatStep(self._lifted(reasons), self._facts(reasons), ()))
        self.is_refuted = True

    def _facts(self, reasons: Reasons) -> tuple[Fact, ...]:
        return tuple(fact for n in _members(reasons.steps) for fact in self.steps[n].derives)

    def _lifted(self, reasons: Reasons) -> frozenset[int]:
        """User constraints that hold all the flat ones. A shared definition is placed last."""
        holders = [self.holders[self.flat[n]] for n in _members(reasons.constraints)]
        groups: set[int] = set()
        for choices in sorted(holders, key=len):
            if groups.isdisjoint(choices):
                groups.add(choices[0])
        return frozenset(groups)


def _facts_of(x: int, values: Ranges) -> tuple[Fact, ...]:
    if size(values) == 1:
        return (excluding(x, *values[0]).opposite(),)
    return tuple(excluding(x, lo, hi) for lo, hi in complement(values))


def _joined(parts: Iterable[Reasons]) -> Reasons:
    constraints = steps = 0
    for part in parts:
        constraints |= part.constraints
        steps |= part.steps
    return Reasons(constraints, steps)


def _members(bits: int) -> Iterator[int]:
    while bits:
        yield (bits & -bits).bit_length() - 1
        bits &= bits - 1
