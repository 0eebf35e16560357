"""The symbol table: numbers each distinct word, so that what it means can live in flat arrays."""

import cython
from cython.cimports.fzn_hcsp.formats.flatzinc.symbol_table import SymbolSlot
from cython.cimports.fzn_hcsp.formats.flatzinc.types import Byte, Text, bytes_of
from cython.cimports.fzn_hcsp.native import i32, i64, u64, vector


@cython.cfunc
@cython.inline
def hash_of(text: Text, start: i64, end: i64) -> i32:
    """Fibonacci hashing of the stem, plus the last two letters, in 31 bits.

    So `X_INTRODUCED_120_` to `X_INTRODUCED_129_`, which tend to come together, share cache lines.
    """
    golden: u64 = 0x9E3779B97F4A7C15
    stem_end: i64 = max(start, end - 2)
    mixed: u64 = 0
    for position in range(start, stem_end):
        mixed = mixed * 257 + text[position]
    mixed = (mixed * golden) >> 34
    for position in range(stem_end, end):
        mixed += text[position]
    return mixed


@cython.cclass
class SymbolTable:
    slots: vector[SymbolSlot]  # linear probing; a power of two in size, and at most half full
    letters: vector[Byte]  # a copy, since it stays in the cache better than the file does
    starts: vector[i32]  # name n is letters[starts[n]:starts[n + 1]]

    def __init__(self) -> None:
        self.slots.assign(1024, SymbolSlot(0, -1))
        self.starts.push_back(0)

    def intern(self, text: Text, start: i64, end: i64) -> i32:
        """The number of text[start:end]. Numbers count from 0, in order of first sight."""
        code = hash_of(text, start, end)
        mask = self.slots.size() - 1
        index = code & mask
        while self.slots[index].name >= 0:
            slot: SymbolSlot = self.slots[index]
            if slot.hash == code and self.is_spelt(slot.name, text, start, end):
                return slot.name
            index = (index + 1) & mask
        name = self.starts.size() - 1
        self.slots[index] = SymbolSlot(code, name)
        for position in range(start, end):
            self.letters.push_back(text[position])
        self.starts.push_back(self.letters.size())
        if 2 * name > mask:
            self.grow()
        return name

    def spelling(self, name: i32) -> str:
        return bytes_of(self.letters, self.starts[name], self.starts[name + 1]).decode("ascii")

    def is_spelt(self, name: i32, text: Text, start: i64, end: i64) -> bool:
        first: i64 = self.starts[name]
        if self.starts[name + 1] - first != end - start:
            return False
        for offset in range(end - start):
            if self.letters[first + offset] != text[start + offset]:
                return False
        return True

    def grow(self) -> None:
        larger = cython.declare(vector[SymbolSlot])
        larger.assign(2 * self.slots.size(), SymbolSlot(0, -1))
        mask = larger.size() - 1
        for slot in self.slots:
            if slot.name >= 0:
                index = slot.hash & mask
                while larger[index].name >= 0:
                    index = (index + 1) & mask
                larger[index] = slot
        self.slots.swap(larger)
