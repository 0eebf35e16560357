"""FlatZinc's expressions: literals, declared names, and arrays of either."""

import cython
from cython.cimports.fzn_hcsp.formats.flatzinc.scanner import Scanner
from cython.cimports.fzn_hcsp.formats.flatzinc.types import (
    Kind,
    Token,
    Type,
    Value,
    is_operand,
    value_of,
)
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.types import Span, constant, is_variable, payload
from cython.cimports.fzn_hcsp.native import INFINITY, MAX_VALUE, f64, i32, i64, sort, vector

from fzn_hcsp.formats import limits
from fzn_hcsp.formats.flatzinc.messages import LITERAL_TOO_LARGE, VALUE_TOO_LARGE, no_floats
from fzn_hcsp.model.errors import InputError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_hcsp.formats.flatzinc.floats import FloatReader
    from fzn_hcsp.formats.flatzinc.rewriting.set_terms import SetTerm, SetVariable
    from fzn_hcsp.model.floats import FloatVariable

KIND_NAMES = {
    Kind.BOOLEAN: "bool",
    Kind.INTEGER: "int",
    Kind.INTEGER_SET: "set of int",
    Kind.REAL: "float",
    Kind.REAL_SET: "set of float",
}


def type_name(described: Type) -> str:
    if described.kind == Kind.ANY:
        return "an empty array"
    array = "array of " if described.is_array else ""
    var = "var " if described.is_var else ""
    return f"{array}{var}{KIND_NAMES[described.kind]}"


def mismatch(subject: str, found: Type, wanted: Type) -> str:
    return f"{subject} must be {type_name(wanted)}, not {type_name(found)}"


@cython.cclass
class Expressions:
    """Reads expressions. The elements of arrays and sets go straight to `FlatModel.operands`."""

    scanner: Scanner
    model: FlatModel
    symbols: vector[Value]  # by name
    boxed: vector[Value]  # the elements of arrays of sets and floats, which are no operands
    set_variables: "list[SetVariable]"
    float_variables: "list[FloatVariable]"
    float_sets: list[list[tuple[float, float]]]
    float_ranges: list[tuple[float, float]]  # the last literal of such a set
    floats: "FloatReader | None"  # made at the first need
    refuser: str | None  # what is reading, if it cannot take floats
    los: vector[i64]  # scratch space
    his: vector[i64]
    ranges: vector[i64]  # the last set literal: lo, hi, lo, hi, ...
    integer: i64  # the last Boolean or integer literal
    real: f64  # the last float literal
    spare_values: i64  # what is left of MAX_UNFOLDED

    def __init__(self, scanner: Scanner, model: FlatModel) -> None:
        self.scanner = scanner
        self.model = model
        self.set_variables, self.float_variables, self.float_sets = [], [], []
        self.spare_values = limits.MAX_UNFOLDED + scanner.size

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
        """After the bracket."""
        array = value_of(Kind.ANY)
        array.type.is_array = True
        more: bool = not self.scanner.accept(Token.CLOSE_BRACKET)
        while more:
            line = self.scanner.line
            element = self.read_element()
            if element.type.is_array:
                raise InputError(line, "an array cannot hold an array")
            if array.type.kind != Kind.ANY and array.type.kind != element.type.kind:
                found = type_name(element.type)
                raise InputError(line, f"an {type_name(array.type)} cannot hold {found}")
            self.append(cython.address(array), element)
            more = self.scanner.continues(Token.CLOSE_BRACKET)
        return array

    def append(self, array: cython.pointer[Value], element: Value) -> None:
        """Nothing else may have been stored since the array's last element."""
        is_boxed: bool = not is_operand(element.type.kind)
        if array.span.size == 0:
            array.type.kind = element.type.kind
            array.span.start = self.boxed.size() if is_boxed else self.model.operands.size()
        array.type.is_var |= element.type.is_var
        array.is_wide |= element.is_wide
        array.span.size += 1
        if is_boxed:
            self.boxed.push_back(element)
        else:
            self.model.operands.push_back(element.operand)

    def element_of(self, array: Value, index: i32) -> Value:
        """Counting from 0."""
        if not is_operand(array.type.kind):
            return self.boxed[array.span.start + index]
        element = value_of(array.type.kind)
        element.operand = self.model.item(array.span, index)
        element.type.is_var = is_variable(element.operand)
        element.is_wide = not -MAX_VALUE <= payload(element.operand) <= MAX_VALUE
        return element

    def read_element(self) -> Value:
        if self.scanner.token == Token.NAME:
            return self.read_name()
        line = self.scanner.line
        value = value_of(self.read_literal())
        if value.type.kind == Kind.INTEGER_SET:
            value = self.store_set(line)
        elif value.type.kind == Kind.REAL:
            value.real = self.real
        elif value.type.kind == Kind.REAL_SET:
            value.operand = len(self.float_sets)
            self.float_sets.append(self.float_ranges)
        elif -INFINITY < self.integer < INFINITY:
            value.operand = constant(self.integer)
            value.is_wide = not -MAX_VALUE <= self.integer <= MAX_VALUE
        else:
            raise InputError(line, LITERAL_TOO_LARGE)
        return value

    def read_name(self) -> Value:
        line = self.scanner.line
        name = self.scanner.expect_name()
        if self.scanner.token == Token.OPEN_BRACKET:
            return self.read_access(name, line)
        return self.named(name, line)

    def named(self, name: i32, line: i32) -> Value:
        if not self.is_declared(name):
            raise InputError(line, f"unknown name '{self.scanner.names.spelling(name)}'")
        return self.symbols[name]

    def read_access(self, name: i32, line: i32) -> Value:
        """Reads the `[3]` of `x[3]`."""
        index = self.read_index()
        array = self.named(name, line)
        if array.type.is_array and 1 <= index <= array.span.size:
            return self.element_of(array, index - 1)
        spelling = self.scanner.names.spelling(name)
        if not array.type.is_array:
            raise InputError(line, f"'{spelling}' is not an array")
        raise InputError(line, f"an index of '{spelling}' must lie within 1..{array.span.size}")

    def read_index(self) -> i64:
        self.scanner.expect(Token.OPEN_BRACKET)
        index = self.scanner.expect_integer()
        self.scanner.expect(Token.CLOSE_BRACKET)
        return index

    def read_literal(self) -> i32:
        """Returns its kind. Its value is left in `integer`, `real`, `ranges` or `float_ranges`."""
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
            self.real = self.read_float()
            if self.scanner.token != Token.DOUBLE_DOT:
                return Kind.REAL
            return self.end_float_range(self.real)
        return self.read_enumeration()

    def read_set(self) -> i32:
        """As `read_literal`, where only a set may stand."""
        if self.scanner.token == Token.INT_LITERAL:
            self.end_range(self.scanner.expect_integer())
            return Kind.INTEGER_SET
        if self.scanner.token == Token.FLOAT_LITERAL:
            return self.end_float_range(self.read_float())
        return self.read_enumeration()

    def read_float(self) -> f64:
        """One that is too large for a double is infinite."""
        if self.scanner.token != Token.FLOAT_LITERAL:
            raise self.scanner.syntax_error()
        number: f64 = float(self.scanner.lexeme())
        self.scanner.advance()
        return number

    def end_float_range(self, lo: f64) -> i32:
        """Reads `..hi`, and each `union lo..hi` after it."""
        self.float_ranges = []
        while True:
            self.scanner.expect(Token.DOUBLE_DOT)
            self.float_ranges.append((lo, self.read_float()))
            if not self.scanner.accept(Token.UNION):
                return Kind.REAL_SET
            lo = self.read_float()

    def read_enumeration(self) -> i32:
        floats: list[float] | None = None
        self.los.clear()
        self.scanner.expect(Token.OPEN_BRACE)
        more: bool = not self.scanner.accept(Token.CLOSE_BRACE)
        while more:
            if self.scanner.token == Token.FLOAT_LITERAL:
                floats = floats or []
                floats.append(self.read_float())
            else:
                self.los.push_back(self.scanner.expect_integer())
            more = self.scanner.continues(Token.CLOSE_BRACE)
        if floats is not None:
            for integer in self.los:
                floats.append(float(integer))
            self.float_ranges = [(number, number) for number in floats]
            return Kind.REAL_SET
        sort(self.los.begin(), self.los.end())
        self.his = self.los
        self.merge()
        return Kind.INTEGER_SET

    def end_range(self, lo: i64) -> None:
        """Reads `..hi`. An empty range keeps its ends here, since an index set is echoed."""
        self.scanner.expect(Token.DOUBLE_DOT)
        self.ranges.assign(1, lo)
        self.ranges.push_back(self.scanner.expect_integer())
        if self.scanner.token == Token.UNION:
            self.read_union()

    def read_union(self) -> None:
        """Adds each `union lo..hi` to the range just read."""
        self.los.clear()
        self.his.clear()
        lo: i64 = self.ranges[0]
        hi: i64 = self.ranges[1]
        while True:
            if lo <= hi:
                self.los.push_back(lo)
                self.his.push_back(hi)
            if not self.scanner.accept(Token.UNION):
                break
            lo = self.scanner.expect_integer()
            self.scanner.expect(Token.DOUBLE_DOT)
            hi = self.scanner.expect_integer()
        sort(self.los.begin(), self.los.end())
        sort(self.his.begin(), self.his.end())
        self.merge()

    def merge(self) -> None:
        """Fills `ranges` from `los` and `his`. Sorting the ends apart does not change a union."""
        self.ranges.clear()
        for index in range(self.los.size()):
            if self.ranges.empty() or self.los[index] > self.ranges.back() + 1:
                self.ranges.push_back(self.los[index])
            else:
                self.ranges.pop_back()
            self.ranges.push_back(self.his[index])

    def store_set(self, line: i32) -> Value:
        """Copies the last set literal to the end of the model's operands."""
        value = value_of(Kind.INTEGER_SET)
        value.span = Span(self.model.operands.size(), 0)
        if self.ranges.empty() or self.ranges[0] > self.ranges[1]:
            return value
        if self.ranges[0] < -MAX_VALUE or self.ranges.back() > MAX_VALUE:
            raise InputError(line, VALUE_TOO_LARGE)
        for end in self.ranges:
            self.model.operands.push_back(constant(end))
        value.span.size = self.ranges.size()
        return value

    def allow_unfolded(self, count: int, line: i32) -> None:
        """Accounts for values that the file gives by a name, and the model holds as copies."""
        if count > self.spare_values:
            raise InputError(
                line,
                "the model is too large: its outputs, annotations and domains unfold to over "
                f"{limits.MAX_UNFOLDED:,} values more than the file has bytes",
            )
        self.spare_values -= count

    # Values as Python objects

    def operands_of(self, value: Value) -> list[int]:
        if not value.type.is_array:
            return [value.operand]
        return [self.model.item(value.span, index) for index in range(value.span.size)]

    def sets_of(self, value: Value, line: i32) -> "list[SetTerm]":
        if not value.type.is_array:
            return [self.set_of(value, line)]
        terms = []
        made: dict[object, SetTerm] = {}  # a large set may be named many times
        for index in range(value.span.size):
            element = self.element_of(value, index)
            key = (element.type.is_var, element.operand, element.span.start, element.span.size)
            if key not in made:
                made[key] = self.set_of(element, line)
            terms.append(made[key])
        return terms

    def set_of(self, value: Value, line: i32) -> "SetTerm":
        if value.type.is_var:
            return self.set_variables[value.operand]
        from fzn_hcsp.formats.flatzinc.rewriting import set_terms

        ends = [payload(self.model.item(value.span, index)) for index in range(value.span.size)]
        return set_terms.SetTerm(ends, line)

    def term_of(self, value: Value, line: i32) -> object:
        """As `terms.py` describes."""
        if value.is_wide:
            raise InputError(line, VALUE_TOO_LARGE)
        if is_operand(value.type.kind):
            return self.operands_of(value) if value.type.is_array else value.operand
        if value.type.kind == Kind.INTEGER_SET:
            return self.sets_of(value, line) if value.type.is_array else self.set_of(value, line)
        if not value.type.is_array:
            return self.float_term_of(value)
        return [self.float_term_of(self.element_of(value, at)) for at in range(value.span.size)]

    def float_term_of(self, value: Value) -> object:
        if value.type.kind == Kind.REAL_SET:
            return self.float_sets[value.operand]
        return self.float_variables[value.operand] if value.type.is_var else value.real

    def float_reader(self, line: i32) -> "FloatReader":
        if self.refuser is not None:
            raise InputError(line, no_floats(self.refuser))
        if self.floats is None:
            from fzn_hcsp.formats.flatzinc import floats

            self.floats = floats.FloatReader(self.model)
            self.float_variables = self.floats.model.variables
        return self.floats

    def kept_term(self, value: Value, line: i32) -> object:
        """As `term_of`, for an annotation, which may go through its sets and keeps the result."""
        self.allow_unfolded(value.span.size, line)
        value.is_wide = False  # a hint may have any value
        if value.type.kind == Kind.INTEGER_SET:
            sets = self.sets_of(value, line)
            self.allow_unfolded(sum([len(term.booleans or term.ends) for term in sets]), line)
        return self.term_of(value, line)
