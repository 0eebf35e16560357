"""FlatZinc's expressions: literals, declared names, and arrays of either."""

import cython
from cython.cimports.fzn_hcsp.formats.scanner import Scanner
from cython.cimports.fzn_hcsp.formats.types import Kind, Token, Type, Value, value_of
from cython.cimports.fzn_hcsp.model.model import Model
from cython.cimports.fzn_hcsp.model.types import Span, constant
from cython.cimports.fzn_hcsp.native import INFINITY, MAX_VALUE, f64, i32, i64, sort, vector

from fzn_hcsp.formats.messages import LITERAL_TOO_LARGE, VALUE_TOO_LARGE
from fzn_hcsp.model.errors import InputError

KIND_NAMES = {
    Kind.BOOLEAN: "bool",
    Kind.INTEGER: "int",
    Kind.INTEGER_SET: "set of int",
    Kind.REAL: "float",
}


def type_name(described: Type) -> str:
    if described.kind == Kind.ANY:
        return "an empty array"
    array = "array of " if described.is_array else ""
    var = "var " if described.is_var else ""
    return f"{array}{var}{KIND_NAMES[described.kind]}"


@cython.cclass
class Expressions:
    """Reads expressions. The elements of arrays and sets go straight to `Model.operands`."""

    scanner: Scanner
    model: Model
    symbols: vector[Value]  # by name
    members: vector[i64]  # scratch space
    ranges: vector[i64]  # the last set literal: lo, hi, lo, hi, ...
    integer: i64  # the last Boolean or integer literal
    real: f64  # the last float literal

    def __init__(self, scanner: Scanner, model: Model) -> None:
        self.scanner = scanner
        self.model = model

    def is_declared(self, name: i32) -> bool:
        return name < self.symbols.size() and self.symbols[name].type.kind != Kind.UNDECLARED

    def declare(self, name: i32, value: Value) -> None:
        while self.symbols.size() <= name:
            self.symbols.push_back(value_of(Kind.UNDECLARED))
        self.symbols[name] = value

    def read(self) -> Value:
        if self.scanner.accept(Token.OPEN_BRACKET):
            return self.read_array()
        return self.read_element()

    def read_array(self) -> Value:
        """After the bracket. An array of sets or floats has only a type and a size."""
        array = value_of(Kind.ANY)
        array.type.is_array = True
        array.span.start = self.model.operands.size()
        more: bool = not self.scanner.accept(Token.CLOSE_BRACKET)
        while more:
            line = self.scanner.line
            element = self.read_element()
            if element.type.is_array:
                raise InputError(line, "an array cannot hold an array")
            if array.type.kind != Kind.ANY and array.type.kind != element.type.kind:
                found = type_name(element.type)
                raise InputError(line, f"an {type_name(array.type)} cannot hold {found}")
            array.type.kind = element.type.kind
            array.type.is_var |= element.type.is_var
            array.is_wide |= element.is_wide
            array.span.size += 1
            self.model.operands.push_back(element.operand)
            more = self.scanner.continues(Token.CLOSE_BRACKET)
        return array

    def read_element(self) -> Value:
        if self.scanner.token == Token.NAME:
            return self.read_name()
        line = self.scanner.line
        value = value_of(self.read_literal())
        if value.type.kind == Kind.INTEGER_SET:
            value.span = self.store_set(line)
        elif value.type.kind == Kind.REAL:
            value.real = self.real
        elif -INFINITY < self.integer < INFINITY:
            value.operand = constant(self.integer)
            value.is_wide = not -MAX_VALUE <= self.integer <= MAX_VALUE
        else:
            raise InputError(line, LITERAL_TOO_LARGE)
        return value

    def read_name(self) -> Value:
        line = self.scanner.line
        name = self.scanner.expect_name()
        if not self.is_declared(name):
            raise InputError(line, f"unknown name '{self.scanner.names.spelling(name)}'")
        return self.symbols[name]

    def read_literal(self) -> i32:
        """Returns its kind, and leaves its value in `integer`, `real` or `ranges`."""
        token = self.scanner.token
        if token == Token.INT_LITERAL:
            self.integer = self.scanner.expect_integer()
            if self.scanner.token != Token.DOUBLE_DOT:
                return Kind.INTEGER
            self.end_range(self.integer)
            return Kind.INTEGER_SET
        if token == Token.TRUE or token == Token.FALSE:
            self.integer = token == Token.TRUE
            self.scanner.advance()
            return Kind.BOOLEAN
        if token == Token.FLOAT_LITERAL:
            self.real = float(self.scanner.lexeme())
            self.scanner.advance()
            if self.scanner.accept(Token.DOUBLE_DOT):
                self.scanner.expect(Token.FLOAT_LITERAL)
            return Kind.REAL
        return self.read_enumeration()

    def read_set(self) -> i32:
        """As `read_literal`, where only a set may stand."""
        if self.scanner.token == Token.INT_LITERAL:
            self.end_range(self.scanner.expect_integer())
            return Kind.INTEGER_SET
        if self.scanner.accept(Token.FLOAT_LITERAL):
            self.scanner.expect(Token.DOUBLE_DOT)
            self.scanner.expect(Token.FLOAT_LITERAL)
            return Kind.REAL
        return self.read_enumeration()

    def read_enumeration(self) -> i32:
        kind: i32 = Kind.INTEGER_SET
        self.members.clear()
        self.scanner.expect(Token.OPEN_BRACE)
        more: bool = not self.scanner.accept(Token.CLOSE_BRACE)
        while more:
            if self.scanner.accept(Token.FLOAT_LITERAL):
                kind = Kind.REAL
            else:
                self.members.push_back(self.scanner.expect_integer())
            more = self.scanner.continues(Token.CLOSE_BRACE)
        sort(self.members.begin(), self.members.end())
        self.ranges.clear()
        for member in self.members:
            if self.ranges.empty() or member > self.ranges.back() + 1:
                self.ranges.push_back(member)
            else:
                self.ranges.pop_back()
            self.ranges.push_back(member)
        return kind

    def end_range(self, lo: i64) -> None:
        """Reads `..hi`. An empty range keeps its ends here, since an index set is echoed."""
        self.scanner.expect(Token.DOUBLE_DOT)
        self.ranges.assign(1, lo)
        self.ranges.push_back(self.scanner.expect_integer())

    def store_set(self, line: i32) -> Span:
        """Copies the last set literal to the end of the model's operands."""
        start = self.model.operands.size()
        if self.ranges.empty() or self.ranges[0] > self.ranges[1]:
            return Span(start, 0)
        if self.ranges[0] < -MAX_VALUE or self.ranges.back() > MAX_VALUE:
            raise InputError(line, VALUE_TOO_LARGE)
        for end in self.ranges:
            self.model.operands.push_back(constant(end))
        return Span(start, self.ranges.size())

    def operands_of(self, value: Value) -> list[int]:
        if not value.type.is_array:
            return [value.operand]
        return [self.model.item(value.span, index) for index in range(value.span.size)]
