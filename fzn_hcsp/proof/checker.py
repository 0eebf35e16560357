"""Checks each step of a DRCP proof as it is read, and then the conclusion."""

import cython
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.native import MAX_VALUE, check_signals, i32, i64, vector
from cython.cimports.fzn_hcsp.proof.box import Box
from cython.cimports.fzn_hcsp.proof.reader import ProofReader
from cython.cimports.fzn_hcsp.proof.refutation import judge
from cython.cimports.fzn_hcsp.proof.types import Conjunction, Line, Test, Verdict

from fzn_hcsp.formats import limits
from fzn_hcsp.proof.errors import InvalidProof

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from _typeshed import SupportsRead


def check_proof(model: FlatModel, names: dict[str, int], stream: "SupportsRead[bytes]") -> str:
    """Says what the proof shows, or raises InvalidProof."""
    claim = Checker(model, ProofReader(stream, names)).run()
    for declared in model.variables:
        if declared.lo < -MAX_VALUE or declared.hi > MAX_VALUE:
            return f"{claim}, with unbounded variables kept within -2^60..2^60"
    return claim


@cython.final
@cython.cclass
class Store:
    """Steps by ascending id, each as atoms that cannot all hold."""

    steps: vector[Conjunction]
    blocks: vector[vector[i32]]  # several, since a vector's size has 32 bits

    @cython.cfunc
    def add(self, reader: ProofReader) -> cython.void:
        if self.blocks.empty() or self.blocks.back().size() > 1 << 24:
            self.blocks.resize(self.blocks.size() + 1)
        block = cython.address(self.blocks.back())
        last = self.blocks.size() - 1
        self.steps.push_back(Conjunction(reader.step, last, block.size(), reader.premises.size()))
        for number in reader.premises:
            block.push_back(number)

    @cython.cfunc
    def clear(self) -> cython.void:
        self.steps.clear()
        self.blocks.resize(1)
        self.blocks[0].clear()

    @cython.cfunc
    def find(self, step: i64) -> i32:
        """Its place, or -1."""
        first: i32 = 0
        last = self.steps.size()
        while first < last:
            middle: i32 = first + (last - first) // 2
            if self.steps[middle].step < step:
                first = middle + 1
            else:
                last = middle
        return first if first < self.steps.size() and self.steps[first].step == step else -1

    @cython.cfunc
    def atom(self, place: i32, index: i32) -> i32:
        return self.blocks[self.steps[place].block][self.steps[place].start + index]


@cython.final
@cython.cclass
class Checker:
    """Between steps, the box holds the declared domains."""

    model: FlatModel
    reader: ProofReader
    box: Box
    nogoods: Store
    inferences: Store  # since the last nogood: the premises, then the conclusion's opposite
    concludes: vector[i32]  # by inference: whether it has a conclusion
    waiting: vector[i32]  # the hinted inferences that have not applied yet
    last_step: i64
    patience: i64

    def __init__(self, model: FlatModel, reader: ProofReader) -> None:
        self.model, self.reader, self.box = model, reader, Box(model)
        self.nogoods, self.inferences = Store(), Store()
        self.last_step = model.constraints.size()
        self.patience = limits.MAX_CASE_OPERANDS

    def run(self) -> str:
        reader = self.reader
        kind = reader.advance()
        while kind in (Line.INFERENCE, Line.NOGOOD):
            self._check_id()
            if kind == Line.INFERENCE:
                self._check_inference()
            else:
                self._check_nogood()
            self.box.undo(0)
            kind = reader.advance()
        if kind == Line.END:
            raise InvalidProof(reader.line, "the proof ends without a conclusion")
        claim = self._check_bound() if kind == Line.BOUND else self._check_unsatisfiable()
        if reader.advance() != Line.END:
            raise InvalidProof(reader.line, "the proof goes on after its conclusion")
        return claim

    @cython.cfunc
    def _fault(self, cause: str) -> InvalidProof:
        return InvalidProof(self.reader.line, f"step {self.reader.step}: {cause}")

    @cython.cfunc
    @cython.exceptval(-1)
    def _check_id(self) -> cython.int:
        if self.reader.step <= self.last_step:
            raise self._fault(f"its id must exceed {self.last_step}, the last step or constraint")
        self.last_step = self.reader.step
        return check_signals()

    @cython.cfunc
    def _assume_premises(self) -> bool:
        """False if the declared domains leave no room for them."""
        if self.box.is_void:
            return False
        for number in self.reader.premises:
            if not self.box.assume(self.reader.atoms[number]):
                return False
        return True

    @cython.cfunc
    def _first_open(self, store: Store, place: i32, count: i32) -> i32:
        """The first of a step's first `count` atoms that need not hold, or -1."""
        for index in range(count):
            if not self.box.entails(self.reader.atoms[store.atom(place, index)]):
                return store.atom(place, index)
        return -1

    @cython.cfunc
    @cython.exceptval(-1)
    def _check_inference(self) -> cython.int:
        reader = self.reader
        tag = reader.tag
        nogood = self.nogoods.find(tag) if tag > self.model.constraints.size() else -1
        if tag > self.model.constraints.size() and nogood < 0:
            raise self._fault(f"its tag {tag} is neither a constraint nor an earlier nogood")
        if reader.conclusion >= 0:
            reader.premises.push_back(reader.conclusion ^ 1)
        self.inferences.add(reader)
        self.concludes.push_back(reader.conclusion >= 0)
        if not self._assume_premises():
            return 0
        if tag == 0:
            raise self._fault("it has no tag, and does not follow from the declared domains")
        return self._check_against_constraint() if nogood < 0 else self._check_against(nogood)

    @cython.cfunc
    @cython.exceptval(-1)
    def _check_against(self, nogood: i32) -> cython.int:
        missing = self._first_open(self.nogoods, nogood, self.nogoods.steps[nogood].size)
        if missing >= 0:
            atom = self.reader.spell(self.reader.atoms[missing])
            raise self._fault(f"it does not follow from nogood {self.reader.tag}: {atom} may fail")
        return 0

    @cython.cfunc
    @cython.exceptval(-1)
    def _check_against_constraint(self) -> cython.int:
        c = cython.address(self.model.constraints[self.reader.tag - 1])
        verdict = judge(self.box, c, self.patience)
        if verdict == Verdict.REFUTED:
            return 0
        source = f"constraint {self.reader.tag} (line {c.line} of the model)"
        if verdict == Verdict.SATISFIED:
            raise self._fault(f"it does not follow from {source}")
        raise self._fault(f"too many cases to tell whether it follows from {source}")

    @cython.cfunc
    @cython.exceptval(-1)
    def _check_nogood(self) -> cython.int:
        self.waiting.clear()
        for hint in self.reader.hints:
            self.waiting.push_back(self.inferences.find(hint))
            if self.waiting.back() < 0:
                raise self._fault(f"its hint {hint} is not an inference since the last nogood")
        if self._assume_premises() and not self._reaches_conflict():
            raise self._fault("its atoms and hints lead to no conflict")
        self.nogoods.add(self.reader)
        self.inferences.clear()
        self.concludes.clear()
        return 0

    @cython.cfunc
    @cython.exceptval(-1)
    def _reaches_conflict(self) -> i32:
        """Hints in order take one pass. Pumpkin's are not always, so skipped ones are retried."""
        while True:
            kept: i32 = 0
            for place in self.waiting:
                premises = self.inferences.steps[place].size - self.concludes[place]
                if self._first_open(self.inferences, place, premises) >= 0:
                    self.waiting[kept] = place
                    kept += 1
                elif not self.concludes[place] or not self._conclude(place, premises):
                    return True
            if kept == self.waiting.size():
                return False
            self.waiting.resize(kept)
            check_signals()

    @cython.cfunc
    def _conclude(self, place: i32, premises: i32) -> bool:
        return self.box.assume(self.reader.atoms[self.inferences.atom(place, premises) ^ 1])

    @cython.cfunc
    def _breaks_a_nogood(self) -> bool:
        for place in range(self.nogoods.steps.size() - 1, -1, -1):
            if self._first_open(self.nogoods, place, self.nogoods.steps[place].size) < 0:
                return True
        return False

    @cython.cfunc
    def _check_unsatisfiable(self) -> str:
        if not self._breaks_a_nogood():
            raise InvalidProof(self.reader.line, "the conclusion UNSAT needs an empty nogood")
        return "the model is unsatisfiable"

    @cython.cfunc
    def _check_bound(self) -> str:
        reader, model = self.reader, self.model
        bound = reader.atoms[reader.conclusion]
        text = reader.spell(bound)
        if model.direction == 0 or bound.subject != model.objective:
            raise InvalidProof(reader.line, f"the conclusion {text} is not about the objective")
        if bound.test != (Test.AT_LEAST if model.direction > 0 else Test.AT_MOST):
            side = "a lower" if model.direction > 0 else "an upper"
            raise InvalidProof(reader.line, f"the conclusion {text} is not {side} bound")
        reader.premises.assign(1, reader.conclusion ^ 1)
        if self._assume_premises() and not self._breaks_a_nogood():
            raise InvalidProof(reader.line, f"no nogood excludes the opposite of {text}")
        return f"every solution has {text[1:-1]}"
