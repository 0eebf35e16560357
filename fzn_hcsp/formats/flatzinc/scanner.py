"""FlatZinc's tokens, one at a time. The terminals of `flatzinc.lark` define them."""

import cython
from cython.cimports.fzn_hcsp.formats.flatzinc.symbol_table import SymbolTable
from cython.cimports.fzn_hcsp.formats.flatzinc.types import Byte, Text, Token
from cython.cimports.fzn_hcsp.native import INFINITY, check_signals, i32, i64, i128

from fzn_hcsp.formats.decoding import UTF_8_MARK
from fzn_hcsp.model.errors import InputError

KEYWORDS = (
    b"array bool constraint false float int maximize minimize of predicate satisfy set solve "
    b"true union var"
).split()
BYTES_PER_SIGNAL_CHECK = cython.declare(i64, 1 << 16)


@cython.cfunc
@cython.inline
def is_digit(byte: Byte) -> bool:
    return ord("0") <= byte <= ord("9")


@cython.cfunc
@cython.inline
def is_letter(byte: Byte) -> bool:
    return ord("A") <= byte <= ord("Z") or byte == ord("_") or ord("a") <= byte <= ord("z")


@cython.cfunc
@cython.inline
def digit_value(byte: Byte) -> i32:
    """16 for anything but a hexadecimal digit."""
    if is_digit(byte):
        return byte - ord("0")
    lower_case: i32 = byte | 0x20
    return lower_case - ord("a") + 10 if ord("a") <= lower_case <= ord("f") else 16


@cython.cfunc
@cython.inline
def single_byte_token(byte: Byte) -> i32:
    if byte == ord(","):
        return Token.COMMA
    if byte == ord("("):
        return Token.OPEN_PAREN
    if byte == ord(")"):
        return Token.CLOSE_PAREN
    if byte == ord("["):
        return Token.OPEN_BRACKET
    if byte == ord("]"):
        return Token.CLOSE_BRACKET
    if byte == ord("{"):
        return Token.OPEN_BRACE
    if byte == ord("}"):
        return Token.CLOSE_BRACE
    if byte == ord(";"):
        return Token.SEMICOLON
    if byte == ord("="):
        return Token.EQUALS
    return Token.COLON if byte == ord(":") else Token.STRAY


@cython.cclass
class Scanner:
    """Looks one token ahead. No token has a NUL outside quotes, so most loops need no bound."""

    source: bytes  # keeps `text` alive
    text: Text
    size: i64
    names: SymbolTable
    token: i32  # the next token, which is text[start:end]
    start: i64
    end: i64
    line: i32
    name: i32  # of a NAME
    integer: i64  # of an INT_LITERAL, saturated at INFINITY either way
    item_start: i64  # where the grammar takes over after a syntax error
    next_signal_check: i64

    def __init__(self, source: bytes) -> None:
        self.source = source
        self.text = source
        self.size = len(source)
        self.names = SymbolTable()
        for keyword in KEYWORDS:
            self.names.intern(keyword, 0, len(keyword))
        self.end = len(UTF_8_MARK) if source.startswith(UTF_8_MARK) else 0
        self.line = 1
        self.advance()

    def advance(self) -> i32:
        if self.end >= self.next_signal_check:
            self.next_signal_check = self.end + BYTES_PER_SIGNAL_CHECK
            check_signals()
        last_line = self.line
        self.skip_layout()
        self.start = self.end
        byte = self.text[self.start]
        if is_letter(byte):
            self.token = self.scan_word()
        elif is_digit(byte) or (byte == ord("-") and is_digit(self.text[self.start + 1])):
            self.token = self.scan_number()
        elif byte == ord('"'):
            self.token = self.scan_string()
        elif self.start < self.size:
            self.token = self.scan_punctuation()
        else:
            self.token = Token.END
            self.line = last_line  # what is missing belongs after the last token
        return self.token

    def accept(self, token: i32) -> bool:
        if self.token != token:
            return False
        self.advance()
        return True

    def expect(self, token: i32) -> i32:
        if self.token != token:
            raise self.syntax_error()
        return self.advance()

    def expect_name(self) -> i32:
        name = self.name
        self.expect(Token.NAME)
        return name

    def expect_integer(self) -> i64:
        integer = self.integer
        self.expect(Token.INT_LITERAL)
        return integer

    def continues(self, closer: i32) -> bool:
        """Takes what follows an element of a list, and tells whether it was a comma."""
        if self.accept(Token.COMMA):
            return True
        self.expect(closer)
        return False

    def syntax_error(self) -> InputError:
        from fzn_hcsp.formats.flatzinc.syntax import describe_error  # Lark is slow to import

        accepted = self.source[self.item_start : self.start]
        return InputError(self.line, describe_error(accepted, self.lexeme()))

    def lexeme(self) -> bytes:
        return self.source[self.start : self.end]

    def skip_layout(self) -> None:
        while True:
            byte = self.text[self.end]
            if byte == ord("%"):
                while self.end < self.size and self.text[self.end] != ord("\n"):
                    self.end += 1
            elif byte == ord(" ") or ord("\t") <= byte <= ord("\r"):
                self.line += byte == ord("\n")
                self.end += 1
            else:
                return

    def scan_word(self) -> i32:
        text = self.text
        end = self.start + 1
        while is_letter(text[end]) or is_digit(text[end]):
            end += 1
        self.end = end
        self.name = self.names.intern(text, self.start, end)
        return self.name if self.name < Token.NAME else Token.NAME

    def scan_number(self) -> i32:
        is_negative: bool = self.text[self.start] == ord("-")
        self.end += is_negative
        radix: i32 = 10
        if self.text[self.end] == ord("0") and self.text[self.end + 1] in b"xo":
            announced: i32 = 16 if self.text[self.end + 1] == ord("x") else 8
            if digit_value(self.text[self.end + 2]) < announced:
                radix = announced
                self.end += 2
        magnitude = self.scan_digits(radix)
        self.integer = -magnitude if is_negative else magnitude
        if radix == 10 and self.scan_float_tail():
            return Token.FLOAT_LITERAL
        return Token.INT_LITERAL

    def scan_digits(self, radix: i32) -> i64:
        magnitude: i128 = 0
        while digit_value(self.text[self.end]) < radix:
            magnitude = magnitude * radix + digit_value(self.text[self.end])
            if magnitude > INFINITY:
                magnitude = INFINITY
            self.end += 1
        return magnitude

    def scan_float_tail(self) -> bool:
        """Takes a fraction and an exponent, and tells whether there was either."""
        integer_end = self.end
        if self.text[self.end] == ord(".") and is_digit(self.text[self.end + 1]):
            self.end += 1
            self.scan_digits(10)
        if self.text[self.end] in b"eE":
            exponent: i64 = self.end + (2 if self.text[self.end + 1] in b"+-" else 1)
            if is_digit(self.text[exponent]):
                self.end = exponent
                self.scan_digits(10)
        return self.end > integer_end

    def scan_string(self) -> i32:
        is_escaped: bool = False
        self.end += 1
        for position in range(self.end, self.size):
            byte = self.text[position]
            if byte == ord("\n"):
                break
            if byte == ord('"') and not is_escaped:
                self.end = position + 1
                return Token.STRING_LITERAL
            is_escaped = byte == ord("\\") and not is_escaped
        return Token.STRAY

    def scan_punctuation(self) -> i32:
        byte = self.text[self.start]
        self.end += 1
        if byte in b":." and self.text[self.end] == byte:
            self.end += 1
            return Token.DOUBLE_COLON if byte == ord(":") else Token.DOUBLE_DOT
        return single_byte_token(byte)
