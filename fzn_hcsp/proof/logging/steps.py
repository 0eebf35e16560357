"""Spells out atoms and steps in DRCP."""

import cython
from cython.cimports.fzn_hcsp.engine.types import Range, unsigned_range
from cython.cimports.fzn_hcsp.native import INFINITY, i8, i32, i64, u64, vector
from cython.cimports.fzn_hcsp.proof.logging.types import Definition

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from collections.abc import Callable

BLOCK = cython.declare(i32, 1 << 16)
LONGEST_NUMBER = cython.declare(i32, 24)


@cython.cclass
class StepWriter:
    """A nogood's hints are all the inferences since the last one, in their order."""

    write: "Callable[[bytes], object]"
    error: BaseException | None  # from `write`, which is called where nothing can be raised
    text: vector[i8]
    used: i32
    names: list[bytes]  # by variable
    offsets: vector[i64]  # by variable: the model's value less the engine's
    table: vector[Definition]  # hashed; its size is a power of two
    atoms: i32
    premises: vector[i32]  # of the next inference or nogood
    last: i64  # id
    last_nogood: i64
    constraints: i64
    goal: i32  # the atom that asks for a better solution, or 0; every later nogood has it
    goal_since: i64  # the last step before there was one

    def __init__(self, write: "Callable[[bytes], object]", constraints: i64) -> None:
        self.write, self.error = write, None
        self.last = self.last_nogood = self.constraints = constraints
        self.goal_since = INFINITY
        self.text.resize(BLOCK + LONGEST_NUMBER)
        self.table.resize(64)

    def atom(self, gone: Range) -> i32:
        """That these values are gone: a bound if they reach INFINITY, and otherwise a hole."""
        if gone.hi != INFINITY:
            gone = unsigned_range(gone)
        elif gone.var & 1:
            return -self.atom(Range(gone.var ^ 1, 1 - gone.lo, INFINITY))
        slot = _slot(self, gone)
        if slot.atom != 0:
            return slot.atom
        self.atoms += 1
        slot.gone, slot.atom = gone, self.atoms
        _define(self, gone)
        if 2 * self.atoms > self.table.size():
            _grow(self)
        return self.atoms

    def set_goal(self, atom: i32) -> cython.void:
        """Each implies the one before."""
        self.goal, self.goal_since = atom, min(self.goal_since, self.last)

    def infer(self, conclusion: i32, tag: i64) -> cython.void:
        """Keeps the premises. A conclusion of 0 is a conflict."""
        _begin(self, b"i")
        for premise in self.premises:
            _number(self, premise)
        _end_inference(self, conclusion, tag)

    def recall(self, atom: i32, nogood: i64) -> cython.void:
        """Infers a root fact from the nogood that proved it."""
        _begin(self, b"i")
        _end_inference(self, atom, nogood)

    def close_nogood(self) -> i64:
        """Takes the premises as its atoms, and returns its id."""
        _begin(self, b"n")
        for premise in self.premises:
            _number(self, premise)
        self.premises.clear()
        if self.goal != 0:
            _number(self, self.goal)
        _word(self, b" 0")
        for hint in range(self.last_nogood + 1, self.last):
            _number(self, hint)
        _word(self, b"\n")
        self.last_nogood = self.last
        return self.last

    def conclude(self) -> cython.int:
        """The last nogood has no atom but the goal."""
        _flush(self)
        self.check()
        self.write(b"c %d\n" % -self.goal if self.goal != 0 else b"c UNSAT\n")
        return 0

    def check(self) -> cython.int:
        """Raises what `write` has raised, since the proof then has a gap."""
        if self.error is not None:
            raise self.error
        return 0


@cython.cfunc
def _slot(steps: StepWriter, gone: Range) -> cython.pointer[Definition]:
    key: u64 = (cython.cast(u64, gone.lo) * 1000003 + gone.var) * 1000003 + gone.hi
    mask = steps.table.size() - 1
    place: i32 = (key * cython.cast(u64, 0x2545F4914F6CDD1D)) >> 33 & mask
    while steps.table[place].atom != 0:
        held = steps.table[place].gone
        if held.var == gone.var and held.lo == gone.lo and held.hi == gone.hi:
            break
        place = (place + 1) & mask
    return cython.address(steps.table[place])


@cython.cfunc
def _grow(steps: StepWriter) -> cython.void:
    old = cython.declare(vector[Definition])
    old.swap(steps.table)
    steps.table.resize(2 * old.size())
    for definition in old:
        if definition.atom != 0:
            slot = _slot(steps, definition.gone)
            slot.gone, slot.atom = definition.gone, definition.atom


@cython.cfunc
def _define(steps: StepWriter, gone: Range) -> cython.void:
    offset = steps.offsets[gone.var >> 1]
    _word(steps, b"a")
    _number(steps, steps.atoms)
    _word(steps, b" [")
    _word(steps, steps.names[gone.var >> 1])
    if gone.hi == INFINITY:
        _word(steps, b" <=")
        _number(steps, gone.lo - 1 + offset)
    elif gone.lo == gone.hi:
        _word(steps, b" !=")
        _number(steps, gone.lo + offset)
    else:
        _word(steps, b" outside")
        _number(steps, gone.lo + offset)
        _number(steps, gone.hi + offset)
    _word(steps, b"]\n")


@cython.cfunc
@cython.inline
def _begin(steps: StepWriter, kind: cython.p_char) -> cython.void:
    steps.last += 1
    _word(steps, kind)
    _number(steps, steps.last)


@cython.cfunc
def _end_inference(steps: StepWriter, conclusion: i32, tag: i64) -> cython.void:
    if tag > steps.goal_since:
        _number(steps, steps.goal)
    _word(steps, b" 0")
    if conclusion != 0:
        _number(steps, conclusion)
    _word(steps, b" c:")
    _digits(steps, tag)
    if tag > steps.constraints:
        _word(steps, b" l:nogood")
    _word(steps, b"\n")


@cython.cfunc
@cython.inline
def _word(steps: StepWriter, word: cython.p_char) -> cython.void:
    index: i32 = 0
    while word[index] != 0:
        if steps.used >= BLOCK:
            _flush(steps)
        steps.text[steps.used] = word[index]
        steps.used += 1
        index += 1


@cython.cfunc
@cython.inline
def _number(steps: StepWriter, value: i64) -> cython.void:
    """With a space before it."""
    if steps.used >= BLOCK:
        _flush(steps)
    steps.text[steps.used], steps.text[steps.used + 1] = ord(" "), ord("-")
    steps.used += 1 + (value < 0)
    _digits(steps, abs(value))


@cython.cfunc
@cython.inline
def _digits(steps: StepWriter, value: u64) -> cython.void:
    letters = steps.text.data()
    end = steps.used + 1
    power: u64 = 10
    while power <= value:
        power *= 10
        end += 1
    for place in range(end - 1, steps.used - 1, -1):
        letters[place] = ord("0") + value % 10
        value //= 10
    steps.used = end


@cython.cfunc
def _flush(steps: StepWriter) -> cython.void:
    try:
        if steps.error is None:
            steps.write(cython.cast(cython.p_char, steps.text.data())[: steps.used])
    except BaseException as error:
        steps.error = error
    steps.used = 0
