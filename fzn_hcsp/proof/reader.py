"""Reads DRCP a step at a time, holding one block of text and the atoms."""

import cython
from cython.cimports.fzn_hcsp.native import INFINITY, check_signals, i32, i64, vector
from cython.cimports.fzn_hcsp.proof.types import Atom, IndexSlot, Line, Test, opposite, slot_of

from fzn_hcsp.formats import limits
from fzn_hcsp.proof.errors import InvalidProof

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from _typeshed import SupportsRead

BLOCK = 1 << 18
TESTS = (">=", "<=", "==", "!=", "inside", "outside")  # in the order of `Test`


@cython.cclass
class ProofReader:
    stream: "SupportsRead[bytes]"
    names: dict[str, int]
    text: bytes  # whole lines, so that a newline stops every scan
    rest: bytes  # the start of the line after them
    letters: cython.p_char
    at: i64
    end: i64
    line: i64
    atoms: vector[Atom]  # by atom number; the opposite of number n is n ^ 1
    numbers: vector[IndexSlot]  # by the proof's ids

    # The step last read. Atoms are given by number.
    step: i64
    tag: i64  # 0 if it has none
    premises: vector[i32]
    conclusion: i32  # -1 if it has none
    hints: vector[i64]

    def __init__(self, stream: "SupportsRead[bytes]", names: dict[str, int]) -> None:
        self.stream, self.names = stream, names
        self.text = self.rest = b""
        self.numbers.assign(64, IndexSlot(0, -1))

    def advance(self) -> i32:
        """Reads up to the next step or conclusion, and says which kind of Line that is."""
        while self.at < self.end or _refill(self):
            self.line += 1
            kind = _read_line(self)
            if _peek(self) != ord("\n"):
                raise _expected(self, "the end of the line")
            self.at += 1
            if kind != Line.END:
                return kind
        return Line.END

    def spell(self, atom: Atom) -> str:
        name = list(self.names)[list(self.names.values()).index(atom.subject)]
        last = f" {atom.last}" if atom.test >= Test.INSIDE else ""
        return f"[{name} {TESTS[atom.test]} {atom.value}{last}]"


@cython.cfunc
@cython.exceptval(-1)
def _refill(r: ProofReader) -> i32:
    check_signals()
    blocks = [r.rest]
    while (block := r.stream.read(BLOCK)) and b"\n" not in block:
        blocks.append(block)
        if len(blocks) * BLOCK > limits.MAX_PROOF_LINE:
            raise InvalidProof(r.line + 1, "the line is longer than 1 GiB")
    last, _, r.rest = block.rpartition(b"\n")
    if not block and blocks == [b""]:
        return False
    r.text = b"".join([*blocks, last, b"\n"])
    r.letters, r.at, r.end = r.text, 0, len(r.text)
    return True


@cython.cfunc
@cython.exceptval(-1)
def _read_line(r: ProofReader) -> i32:
    """Line.END stands for a line that holds no step."""
    if _peek(r) == ord("\n"):
        return Line.END
    if _accept(r, ord("i"), ord(" ")):
        _read_inference(r)
        return Line.INFERENCE
    if _accept(r, ord("n"), ord(" ")):
        _read_premises(r)
        r.hints.clear()
        while _peek(r) != ord("\n"):
            r.hints.push_back(_read_id(r, "a hint"))
        return Line.NOGOOD
    if _accept(r, ord("a"), ord(" ")):
        _read_definition(r)
        return Line.END
    if not _accept(r, ord("c"), ord(" ")):
        raise _expected(r, "'a', 'i', 'n' or 'c'")
    if _peek(r) == ord("U") and r.text.startswith(b"UNSAT", r.at):
        r.at += len(b"UNSAT")
        return Line.UNSATISFIABLE
    r.conclusion = _atom_number(r, _read_integer(r, "UNSAT or an atom"))
    return Line.BOUND


@cython.cfunc
@cython.exceptval(-1)
def _read_premises(r: ProofReader) -> i32:
    r.step = _read_id(r, "a step's id")
    r.premises.clear()
    while True:
        code = _read_integer(r, "an atom or 0")
        if code == 0:
            return 0
        r.premises.push_back(_atom_number(r, code))


@cython.cfunc
@cython.exceptval(-1)
def _read_inference(r: ProofReader) -> i32:
    _read_premises(r)
    r.conclusion, r.tag = -1, 0
    if _peek(r) == ord("-") or _is_digit(_peek(r)):
        r.conclusion = _atom_number(r, _read_integer(r, "an atom"))
    if _accept(r, ord("c"), ord(":")):
        r.tag = _read_id(r, "a tag")
    if _accept(r, ord("l"), ord(":")):
        _skip_word(r)
    return 0


@cython.cfunc
@cython.exceptval(-1)
def _read_definition(r: ProofReader) -> i32:
    code = _read_id(r, "an atom's id")
    _expect(r, ord("["))
    name = _read_word(r)
    if name not in r.names:
        raise InvalidProof(r.line, f"the model has no variable {name!r}")
    test = _read_word(r)
    if test not in TESTS:
        raise InvalidProof(r.line, f"expected one of {', '.join(TESTS)}, found {test!r}")
    atom = Atom(r.names[name], _read_integer(r, "a value"), TESTS.index(test), 0)
    if atom.test >= Test.INSIDE:
        atom.last = _read_integer(r, "the last value of the range")
    _expect(r, ord("]"))
    if r.atoms.size() >= r.numbers.size():
        _grow(r)
    slot = slot_of(cython.address(r.numbers), code)
    if slot.item >= 0:
        raise InvalidProof(r.line, f"atom {code} is defined twice")
    slot.key, slot.item = code, r.atoms.size()
    r.atoms.push_back(atom)
    r.atoms.push_back(opposite(atom))
    return 0


@cython.cfunc
def _grow(r: ProofReader) -> cython.void:
    old = cython.declare(vector[IndexSlot])
    old.swap(r.numbers)
    r.numbers.assign(2 * old.size(), IndexSlot(0, -1))
    for entry in old:
        if entry.item >= 0:
            slot = slot_of(cython.address(r.numbers), entry.key)
            slot.key, slot.item = entry.key, entry.item


@cython.cfunc
@cython.exceptval(-1)
def _atom_number(r: ProofReader, code: i64) -> i32:
    number = slot_of(cython.address(r.numbers), abs(code)).item
    if number < 0:
        raise InvalidProof(r.line, f"atom {abs(code)} is not defined")
    return number + (code < 0)


@cython.cfunc
@cython.exceptval(-1)
def _read_id(r: ProofReader, what: str) -> i64:
    value = _read_integer(r, what)
    if value <= 0:
        raise InvalidProof(r.line, f"{what} must be positive, not {value}")
    return value


@cython.cfunc
@cython.exceptval(-1, check=True)
def _read_integer(r: ProofReader, what: str) -> i64:
    is_negative: bool = _peek(r) == ord("-")
    at = r.at + is_negative
    if not _is_digit(r.letters[at]):
        raise _expected(r, what)
    value: i64 = 0
    while _is_digit(r.letters[at]):
        if value >= INFINITY // 10:
            raise InvalidProof(r.line, "a number is too large")
        value = 10 * value + r.letters[at] - ord("0")
        at += 1
    if r.letters[at] > ord(" ") and r.letters[at] != ord("]"):
        raise _expected(r, what)
    r.at = at
    return -value if is_negative else value


@cython.cfunc
@cython.inline
def _is_digit(letter: i32) -> bool:
    return ord("0") <= letter <= ord("9")


@cython.cfunc
@cython.inline
def _peek(r: ProofReader) -> i32:
    """The next letter that is not blank."""
    while r.letters[r.at] in (ord(" "), ord("\t"), ord("\r")):
        r.at += 1
    return r.letters[r.at]


@cython.cfunc
@cython.inline
def _accept(r: ProofReader, first: i32, second: i32) -> bool:
    if _peek(r) != first or r.letters[r.at + 1] != second:
        return False
    r.at += 2
    return True


@cython.cfunc
@cython.exceptval(-1)
def _expect(r: ProofReader, letter: i32) -> i32:
    if _peek(r) != letter:
        raise _expected(r, repr(chr(letter)))
    r.at += 1
    return 0


@cython.cfunc
def _skip_word(r: ProofReader) -> cython.void:
    while r.letters[r.at] not in (ord(" "), ord("\t"), ord("\r"), ord("\n")):
        r.at += 1


@cython.cfunc
def _read_word(r: ProofReader) -> str:
    _peek(r)
    start = r.at
    _skip_word(r)
    return r.text[start : r.at].decode("utf-8", "replace")


@cython.cfunc
def _expected(r: ProofReader, what: str) -> InvalidProof:
    word = _read_word(r)[:40]
    found = repr(word) if word else "the end of the line"
    return InvalidProof(r.line, f"expected {what}, found {found}")
