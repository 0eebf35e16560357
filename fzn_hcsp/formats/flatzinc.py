"""Reads FlatZinc into a model, in one pass. `flatzinc.lark` defines the language."""

import cython
from cython.cimports.fzn_hcsp.formats.annotations import Annotations
from cython.cimports.fzn_hcsp.formats.domains import domain_of, restrict
from cython.cimports.fzn_hcsp.formats.expressions import Expressions, type_name
from cython.cimports.fzn_hcsp.formats.scanner import Scanner
from cython.cimports.fzn_hcsp.formats.signatures import Signatures
from cython.cimports.fzn_hcsp.formats.types import (
    Builtin,
    Kind,
    Token,
    Type,
    Value,
    conforms,
    value_of,
)
from cython.cimports.fzn_hcsp.model.model import Model
from cython.cimports.fzn_hcsp.model.shapes import fault_of_shape
from cython.cimports.fzn_hcsp.model.types import (
    Constraint,
    Relation,
    Span,
    Variable,
    constant,
    variable,
)
from cython.cimports.fzn_hcsp.native import INFINITY, check_signals, i32, i64, vector

from fzn_hcsp.formats.messages import (
    NO_FLOATS,
    NO_SET_VARIABLES,
    VALUE_TOO_LARGE,
    unknown_constraint,
)
from fzn_hcsp.formats.planning import Planner
from fzn_hcsp.formats.terms import Call
from fzn_hcsp.model.errors import InputError
from fzn_hcsp.model.plan import Output

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

MAX_SIZE = cython.declare(i64, (1 << 31) - 1)  # a model's spans and lines are 32 bits wide
NOT_FROM_ONE = cython.declare(i64, -1)  # the length of an array whose index set is not 1..n


def read_flatzinc(
    text: bytes, warn: "Callable[[str], None]", names: dict[str, int] | None = None
) -> Model:
    """Raises InputError for bad input, and whatever `warn` or a signal handler raises.

    `names` receives the operand of each scalar variable, in the order of their declarations.
    """
    if len(text) > MAX_SIZE:
        raise InputError(0, "the file is too large: the limit is 2 GiB")
    reader = Reader(text, warn)
    reader.names = names
    reader.read_items()
    return reader.model


@cython.final
@cython.cclass
class Reader:
    model: Model
    scanner: Scanner
    expressions: Expressions
    annotations: Annotations
    signatures: Signatures
    line: i32  # where the current item starts
    name: i32  # what it declares or calls
    length: i64  # of the last array type
    is_bounded: bool  # whether the last type had a set, which `expressions` then holds
    arguments: vector[Value]
    names: dict[str, int] | None

    def __init__(self, text: bytes, warn: "Callable[[str], None]") -> None:
        self.model = Model()
        self.scanner = Scanner(text)
        self.expressions = Expressions(self.scanner, self.model)
        self.annotations = Annotations(self.expressions, warn)
        self.signatures = Signatures(self.scanner.names)

    @cython.cfunc
    def read_items(self) -> None:
        while True:
            self.line = self.scanner.line
            self.scanner.item_start = self.scanner.start
            if self.scanner.accept(Token.CONSTRAINT):
                self.read_constraint()
            elif self.scanner.accept(Token.PREDICATE):
                self.skip_predicate()
            elif self.scanner.accept(Token.SOLVE):
                break
            else:
                self.read_declaration()
        self.read_solve()
        self.scanner.expect(Token.END)

    @cython.cfunc
    def error(self, cause: str) -> InputError:
        return InputError(self.line, cause)

    @cython.cfunc
    def spelling(self) -> str:
        return self.scanner.names.spelling(self.name)

    @cython.cfunc
    def mismatch(self, subject: str, found: Type, wanted: Type) -> InputError:
        return self.error(f"{subject} must be {type_name(wanted)}, not {type_name(found)}")

    # Types

    @cython.cfunc
    @cython.exceptval(check=True)
    def read_type(self) -> Type:
        is_array: bool = self.scanner.accept(Token.ARRAY)
        if is_array:
            self.scanner.expect(Token.OPEN_BRACKET)
            self.length = self.read_index_set()
            while self.scanner.continues(Token.CLOSE_BRACKET):
                self.read_index_set()
                self.length = NOT_FROM_ONE
            self.scanner.expect(Token.OF)
        is_var: bool = self.scanner.accept(Token.VAR)
        return Type(self.read_kind(), is_array, is_var)

    @cython.cfunc
    @cython.exceptval(check=True)
    def read_index_set(self) -> i64:
        if self.scanner.accept(Token.INT):
            return NOT_FROM_ONE
        first = self.scanner.expect_integer()
        self.scanner.expect(Token.DOUBLE_DOT)
        last = self.scanner.expect_integer()
        return max(last, 0) if first == 1 else NOT_FROM_ONE

    @cython.cfunc
    @cython.exceptval(-1)
    def read_kind(self) -> i32:
        self.is_bounded = False
        if self.scanner.accept(Token.BOOL):
            return Kind.BOOLEAN
        if self.scanner.accept(Token.INT):
            return Kind.INTEGER
        if self.scanner.accept(Token.FLOAT):
            return Kind.REAL
        if self.scanner.accept(Token.SET):
            self.scanner.expect(Token.OF)
            if self.scanner.accept(Token.INT):
                return Kind.INTEGER_SET
            return Kind.REAL if self.scanner.accept(Token.FLOAT) else self.expressions.read_set()
        self.is_bounded = self.expressions.read_set() == Kind.INTEGER_SET
        return Kind.INTEGER if self.is_bounded else Kind.REAL

    @cython.cfunc
    def skip_predicate(self) -> None:
        self.scanner.expect_name()
        self.scanner.expect(Token.OPEN_PAREN)
        more: bool = not self.scanner.accept(Token.CLOSE_PAREN)
        while more:
            self.read_type()
            self.scanner.expect(Token.COLON)
            self.scanner.expect_name()
            more = self.scanner.continues(Token.CLOSE_PAREN)
        self.scanner.expect(Token.SEMICOLON)

    # Declarations

    @cython.cfunc
    def read_declaration(self) -> None:
        declared = self.read_type()
        self.scanner.expect(Token.COLON)
        self.name = self.scanner.expect_name()
        self.check_declarable(declared)
        domain = self.declared_domain(declared)
        output = self.annotations.read_output()
        if self.scanner.accept(Token.EQUALS):
            value = self.expressions.read()
            self.scanner.expect(Token.SEMICOLON)
            self.check_assignable(value, declared)
            value.type.kind = declared.kind
            if self.is_bounded:
                self.impose(domain, value)
        else:
            self.scanner.expect(Token.SEMICOLON)
            value = self.new_variable(declared, domain)
        self.expressions.declare(self.name, value)
        if self.names is not None and declared.is_var and not declared.is_array:
            self.names[self.spelling()] = value.operand
        if output is not None:
            self.add_output(output, value)

    @cython.cfunc
    def check_declarable(self, declared: Type) -> None:
        if declared.is_var and declared.kind == Kind.REAL:
            raise self.error(NO_FLOATS)
        if declared.is_var and declared.kind == Kind.INTEGER_SET:
            raise self.error(NO_SET_VARIABLES)
        if self.expressions.is_declared(self.name):
            raise self.error(f"'{self.spelling()}' is declared twice")
        if declared.is_array and self.length == NOT_FROM_ONE:
            raise self.error(f"the index set of '{self.spelling()}' must be 1..n")

    @cython.cfunc
    @cython.exceptval(check=True)
    def declared_domain(self, declared: Type) -> Variable:
        if self.is_bounded:
            return domain_of(self.model, self.expressions.store_set(self.line))
        if declared.kind == Kind.BOOLEAN:
            return Variable(0, 1, Span(0, 0))
        return Variable(-INFINITY, INFINITY, Span(0, 0))

    @cython.cfunc
    def check_assignable(self, value: Value, declared: Type) -> None:
        if not conforms(value.type, declared):
            if declared.kind == Kind.REAL:
                raise self.error(NO_FLOATS)
            raise self.mismatch(f"the value of '{self.spelling()}'", value.type, declared)
        if declared.is_var and value.is_wide:
            raise self.error(VALUE_TOO_LARGE)
        if declared.is_array and value.span.size != self.length:
            raise self.error(
                f"'{self.spelling()}' is declared with {self.length} elements, "
                f"but given {value.span.size}"
            )

    @cython.cfunc
    def impose(self, domain: Variable, value: Value) -> None:
        if not value.type.is_array:
            restrict(self.model, value.operand, domain)
            return
        for index in range(value.span.size):
            check_signals()
            if self.model.operands.size() > MAX_SIZE // 2:
                raise self.error("the model is too large: its domains have too many holes")
            restrict(self.model, self.model.item(value.span, index), domain)

    @cython.cfunc
    @cython.exceptval(check=True)
    def new_variable(self, declared: Type, domain: Variable) -> Value:
        if declared.is_array or not declared.is_var:
            raise self.error(f"'{self.spelling()}' needs a value")
        value = value_of(declared.kind)
        value.type.is_var = True
        value.operand = variable(self.model.variables.size())
        self.model.variables.push_back(domain)
        return value

    @cython.cfunc
    def add_output(self, call: Call, value: Value) -> None:
        name = self.spelling()
        if value.type.kind == Kind.REAL:
            raise self.error(NO_FLOATS)
        if value.type.kind == Kind.INTEGER_SET:
            raise self.error(NO_SET_VARIABLES)
        if value.is_wide:
            raise self.error(VALUE_TOO_LARGE)
        fitting = "output_array" if value.type.is_array else "output_var"
        if call.name != fitting:
            raise self.error(f"'{name}' needs {fitting}, not {call.name}")
        operands = self.expressions.operands_of(value)
        shape = read_shape(call, len(operands)) if value.type.is_array else None
        self.model.outputs.append(Output(name, operands, value.type.kind == Kind.BOOLEAN, shape))

    # Constraints

    @cython.cfunc
    def read_constraint(self) -> None:
        self.name = self.scanner.expect_name()
        self.scanner.expect(Token.OPEN_PAREN)
        if not self.signatures.knows(self.name):
            raise self.error(unknown_constraint(self.spelling()))
        self.arguments.clear()
        more: bool = not self.scanner.accept(Token.CLOSE_PAREN)
        while more:
            self.arguments.push_back(self.expressions.read())
            more = self.scanner.continues(Token.CLOSE_PAREN)
        consistency = self.annotations.read_consistency()
        self.scanner.expect(Token.SEMICOLON)
        overload = self.signatures.find(self.name, self.arguments.size(), self.line)
        builtin: Builtin = self.signatures.builtins[overload]
        self.check_arguments(builtin)
        self.add_constraint(builtin, consistency)
        fault = fault_of_shape(self.model, cython.address(self.model.constraints.back()))
        if fault is not None:
            raise self.error(fault.format(self.spelling()))

    @cython.cfunc
    def check_arguments(self, builtin: Builtin) -> None:
        is_linear: bool = builtin.relation in (Relation.LIN_EQ, Relation.LIN_NE, Relation.LIN_LE)
        for position in range(builtin.arity):
            found: Type = self.arguments[position].type
            if not conforms(found, builtin.parameters[position]):
                subject = f"argument {position + 1} of {self.spelling()}"
                raise self.mismatch(subject, found, builtin.parameters[position])
            if self.arguments[position].is_wide and (position == 1 or not is_linear):
                raise self.error(VALUE_TOO_LARGE)

    @cython.cfunc
    def add_constraint(self, builtin: Builtin, consistency: i32) -> None:
        control = constant(1)
        if builtin.has_control:
            control = self.arguments.back().operand
            self.arguments.pop_back()
        first = self.model.arguments.size()
        self.model.constraints.push_back(
            Constraint(control, first, self.line, builtin.relation, builtin.mode, consistency)
        )
        for argument in self.arguments:
            if argument.type.is_array or argument.type.kind == Kind.INTEGER_SET:
                self.model.arguments.push_back(argument.span)
            else:
                self.model.arguments.push_back(Span(self.model.operands.size(), 1))
                self.model.operands.push_back(argument.operand)

    # The solve item

    @cython.cfunc
    def read_solve(self) -> None:
        calls = self.annotations.read_all()
        if self.scanner.accept(Token.MINIMIZE):
            self.read_objective(1)
        elif self.scanner.accept(Token.MAXIMIZE):
            self.read_objective(-1)
        else:
            self.scanner.expect(Token.SATISFY)
        self.scanner.expect(Token.SEMICOLON)
        planner = Planner(self.model.plan, self.annotations.report_unknown)
        for call in calls:
            planner.add(call)

    @cython.cfunc
    def read_objective(self, direction: i32) -> None:
        objective = self.expressions.read()
        if objective.type.kind == Kind.REAL:
            raise self.error(NO_FLOATS)
        if objective.type.is_array or objective.type.kind == Kind.INTEGER_SET:
            raise self.mismatch("the objective", objective.type, Type(Kind.INTEGER, False, True))
        if objective.is_wide:
            raise self.error(VALUE_TOO_LARGE)
        self.model.direction = direction
        self.model.objective = objective.operand


def read_shape(call: Call, length: int) -> list[tuple[int, int]]:
    """The index ranges of `output_array`, which must span `length` elements."""
    ranges = call.arguments[0] if len(call.arguments) == 1 else None
    if not isinstance(ranges, list) or {type(term) for term in ranges} != {tuple}:
        raise InputError(call.line, "output_array takes one array of index ranges")
    size: int = 1
    for first, last in ranges:
        size = min(size * max(last - first + 1, 0), length + 1)
    if size != length:
        raise InputError(call.line, f"the ranges of output_array do not span {length} elements")
    return ranges
