"""Reads FlatZinc into a model, in one pass. `flatzinc.lark` defines the language."""

import cython
from cython.cimports.fzn_hcsp.formats.flatzinc.annotations import Annotations
from cython.cimports.fzn_hcsp.formats.flatzinc.constraints import Constraints
from cython.cimports.fzn_hcsp.formats.flatzinc.domains import domain_of, restrict
from cython.cimports.fzn_hcsp.formats.flatzinc.expressions import Expressions, mismatch
from cython.cimports.fzn_hcsp.formats.flatzinc.scanner import Scanner
from cython.cimports.fzn_hcsp.formats.flatzinc.types import (
    Kind,
    Token,
    Type,
    Value,
    conforms,
    value_of,
)
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.types import Span, Variable, variable
from cython.cimports.fzn_hcsp.native import INFINITY, check_signals, i32, i64

from fzn_hcsp.formats import limits
from fzn_hcsp.formats.flatzinc.messages import FILE_TOO_LARGE, VALUE_TOO_LARGE
from fzn_hcsp.formats.flatzinc.planner import Planner
from fzn_hcsp.formats.flatzinc.terms import Call
from fzn_hcsp.formats.output import SetOutput
from fzn_hcsp.model.errors import InputError
from fzn_hcsp.model.plan import Output

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_hcsp.formats.flatzinc.rewriting.set_terms import SetTerm, SetVariable
    from fzn_hcsp.model.floats import FloatModel

NOT_FROM_ONE = cython.declare(i64, -1)  # the length of an array whose index set is not 1..n


def read_flatzinc(
    text: bytes, warn: "Callable[[str], None]", names: dict[str, int] | None = None
) -> FlatModel:
    """As `read_any_flatzinc`, for a caller that cannot take floats."""
    model = read_any_flatzinc(text, warn, names, "this command")
    assert isinstance(model, FlatModel)
    return model


def read_any_flatzinc(
    text: bytes, warn: "Callable[[str], None]", names: dict[str, int] | None, refuser: str | None
) -> "FlatModel | FloatModel":
    """Raises InputError for bad input, and whatever `warn` or a signal handler raises. With a
    `refuser`, a float is bad input, and the error says who cannot take it.

    `names` receives the operand of each Boolean or integer variable that is declared by itself, in
    the order of their declarations. Then come the Booleans of such sets: `s{3}` is `3 in s`.
    """
    if len(text) >= limits.MAX_FILE:
        raise InputError(0, FILE_TOO_LARGE)
    reader = FlatZincReader(text, warn)
    reader.names, reader.expressions.refuser = names, refuser
    reader.read_items()
    return reader.model if reader.expressions.floats is None else reader.expressions.floats.model


def renumber_lines(read: "FlatModel | FloatModel", line_of: "Callable[[int], int]") -> None:
    """For text that was made from another file."""
    model: FlatModel = read if isinstance(read, FlatModel) else read.integers
    for constraint in [] if isinstance(read, FlatModel) else read.constraints:
        constraint.line = line_of(constraint.line)
    for index in range(model.constraints.size()):
        model.constraints[index].line = line_of(model.constraints[index].line)


@cython.final
@cython.cclass
class FlatZincReader:
    model: FlatModel
    scanner: Scanner
    expressions: Expressions
    annotations: Annotations
    constraints: Constraints
    line: i32  # where the current item starts
    name: i32  # what it declares
    length: i64  # of the last array type
    is_bounded: bool  # whether the last type had a set of integers, which `expressions` then holds
    float_domain: list[tuple[float, float]] | None  # of the last type
    universe: "SetTerm | None"  # of the set variables being declared
    names: dict[str, int] | None
    named_sets: "dict[str, SetTerm]"  # kept only for `names`
    shown_sets: "list[tuple[SetOutput, list[SetTerm], int]]"  # each with its line

    def __init__(self, text: bytes, warn: "Callable[[str], None]") -> None:
        self.model = FlatModel()
        self.scanner = Scanner(text)
        self.expressions = Expressions(self.scanner, self.model)
        self.annotations = Annotations(self.expressions, warn)
        self.constraints = Constraints(self.annotations)
        self.named_sets, self.shown_sets = {}, []

    @cython.cfunc
    def read_items(self) -> None:
        while True:
            self.line = self.scanner.line
            self.scanner.item_start = self.scanner.start
            if self.scanner.accept(Token.CONSTRAINT):
                self.constraints.read(self.line)
            elif self.scanner.accept(Token.PREDICATE):
                self.skip_predicate()
            elif self.scanner.accept(Token.SOLVE):
                break
            else:
                self.read_declaration()
        self.encode_sets()
        self.read_solve()
        self.scanner.expect(Token.END)

    @cython.cfunc
    def error(self, cause: str) -> InputError:
        return InputError(self.line, cause)

    @cython.cfunc
    def spelling(self) -> str:
        return self.scanner.names.spelling(self.name)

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
        self.is_bounded, self.float_domain = False, None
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
            if self.scanner.accept(Token.FLOAT):
                return Kind.REAL_SET
            self.is_bounded = self.expressions.read_set() == Kind.INTEGER_SET
            return Kind.INTEGER_SET if self.is_bounded else Kind.REAL_SET
        self.is_bounded = self.expressions.read_set() == Kind.INTEGER_SET
        if self.is_bounded:
            return Kind.INTEGER
        self.float_domain = self.expressions.float_ranges
        return Kind.REAL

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
            self.impose_type(declared, domain, value)
        else:
            self.scanner.expect(Token.SEMICOLON)
            value = self.new_value(declared, domain)
        self.expressions.declare(self.name, value)
        if self.names is not None and declared.is_var and not declared.is_array:
            if declared.kind == Kind.INTEGER_SET:
                self.named_sets[self.spelling()] = self.expressions.set_of(value, self.line)
            elif declared.kind != Kind.REAL:
                self.names[self.spelling()] = value.operand
        if output is not None:
            self.add_output(output, value)

    @cython.cfunc
    def check_declarable(self, declared: Type) -> None:
        if declared.is_var and declared.kind == Kind.REAL_SET:
            raise self.error("a set variable must be of integers")
        if self.expressions.is_declared(self.name):
            raise self.error(f"'{self.spelling()}' is declared twice")
        if declared.is_array and self.length == NOT_FROM_ONE:
            raise self.error(f"the index set of '{self.spelling()}' must be 1..n")

    @cython.cfunc
    @cython.exceptval(check=True)
    def declared_domain(self, declared: Type) -> Variable:
        """That of a set goes to `universe` instead."""
        if declared.kind == Kind.INTEGER_SET:
            self.universe = None
            if declared.is_var and self.is_bounded:
                ranges = self.expressions.store_set(self.line)
                self.universe = self.expressions.set_of(ranges, self.line)
        elif self.is_bounded:
            return domain_of(self.model, self.expressions.store_set(self.line).span)
        if declared.kind == Kind.BOOLEAN:
            return Variable(0, 1, Span(0, 0))
        return Variable(-INFINITY, INFINITY, Span(0, 0))

    @cython.cfunc
    def check_assignable(self, value: Value, declared: Type) -> None:
        if not conforms(value.type, declared):
            raise self.error(mismatch(f"the value of '{self.spelling()}'", value.type, declared))
        if declared.is_var and value.is_wide:
            raise self.error(VALUE_TOO_LARGE)
        if declared.is_array and value.span.size != self.length:
            raise self.error(
                f"'{self.spelling()}' is declared with {self.length} elements, "
                f"but given {value.span.size}"
            )

    @cython.cfunc
    def impose_type(self, declared: Type, domain: Variable, value: Value) -> None:
        before = self.model.variables.size()
        if declared.kind == Kind.INTEGER_SET:
            self.impose_universe(value)
        elif self.is_bounded:
            self.impose_domain(domain, value)
        elif declared.kind == Kind.REAL and (declared.is_var or self.float_domain is not None):
            floats = self.expressions.float_reader(self.line)
            floats.confine(self.expressions.term_of(value, self.line), self.float_domain, self.line)
        added = self.model.variables.size() - before
        self.constraints.allow_unnamed(added, "a constant outside its domain", self.line)

    @cython.cfunc
    def impose_domain(self, domain: Variable, value: Value) -> None:
        if not value.type.is_array:
            self.narrow(value.operand, domain)
            return
        for index in range(value.span.size):
            check_signals()
            self.narrow(self.model.item(value.span, index), domain)

    @cython.cfunc
    def narrow(self, operand: i64, domain: Variable) -> None:
        before = self.model.operands.size()
        restrict(self.model, operand, domain)
        if self.model.operands.size() > before:  # the variable has its own copy of some holes
            self.expressions.allow_unfolded(self.model.operands.size() - before, self.line)

    @cython.cfunc
    def impose_universe(self, value: Value) -> None:
        if self.universe is not None:
            for term in self.expressions.sets_of(value, self.line):
                if not term.confine(self.universe.ranges):
                    self.model.variables.push_back(Variable(1, 0, Span(0, 0)))

    @cython.cfunc
    @cython.exceptval(check=True)
    def new_value(self, declared: Type, domain: Variable) -> Value:
        if not declared.is_var:
            raise self.error(f"'{self.spelling()}' needs a value")
        if not declared.is_array:
            return self.new_variable(declared.kind, domain)
        self.constraints.allow_unnamed(self.length, "an array of unnamed variables", self.line)
        if declared.kind == Kind.INTEGER_SET and self.universe is not None:
            booleans = min(self.universe.size * self.length, INFINITY)
            self.constraints.check_unnamed(booleans, "a set variable", self.line)
        return self.new_array(declared.kind, domain)

    @cython.cfunc
    @cython.exceptval(check=True)
    def new_variable(self, kind: i32, domain: Variable) -> Value:
        value = value_of(kind)
        value.type.is_var = True
        if kind == Kind.INTEGER_SET:
            value.operand = len(self.expressions.set_variables)
            self.expressions.set_variables.append(self.new_set())
        elif kind == Kind.REAL:
            floats = self.expressions.float_reader(self.line)
            value.operand = floats.declare(self.float_domain, self.line).number
        else:
            value.operand = variable(self.model.variables.size())
            self.model.variables.push_back(domain)
        return value

    @cython.cfunc
    def new_set(self) -> "SetVariable":
        from fzn_hcsp.formats.flatzinc.rewriting import set_terms

        return set_terms.SetVariable(self.spelling(), self.universe, self.line)

    @cython.cfunc
    @cython.exceptval(check=True)
    def new_array(self, kind: i32, domain: Variable) -> Value:
        """MiniZinc 1 declares an array of variables without naming its elements."""
        array = value_of(Kind.ANY)
        array.type.is_array = True
        for _ in range(self.length):
            check_signals()
            self.expressions.append(cython.address(array), self.new_variable(kind, domain))
        return array

    @cython.cfunc
    def add_output(self, call: Call, value: Value) -> None:
        name = self.spelling()
        if value.type.kind == Kind.REAL_SET:
            raise self.error("a set of floats cannot be an output")
        if value.is_wide:
            raise self.error(VALUE_TOO_LARGE)
        fitting = "output_array" if value.type.is_array else "output_var"
        if call.name != fitting:
            raise self.error(f"'{name}' needs {fitting}, not {call.name}")
        shape = read_shape(call, value.span.size) if value.type.is_array else None
        self.expressions.allow_unfolded(value.span.size, self.line)
        if shape is not None:
            self.constraints.note_shape(value, shape)
        if value.type.kind == Kind.INTEGER_SET:
            output = SetOutput(name, shape)
            self.model.outputs.append(output)
            self.shown_sets.append((output, self.expressions.sets_of(value, self.line), self.line))
        elif value.type.kind == Kind.REAL:
            floats = self.expressions.float_reader(self.line)
            floats.show(name, self.expressions.term_of(value, self.line), shape, self.line)
        else:
            is_bool: bool = value.type.kind == Kind.BOOLEAN
            operands = self.expressions.operands_of(value)
            self.model.outputs.append(Output(name, operands, is_bool, shape))

    @cython.cfunc
    def encode_sets(self) -> None:
        """Only after the last constraint is it known which elements each set can have."""
        self.constraints.encode_sets()
        for output, sets, line in self.shown_sets:
            self.expressions.allow_unfolded(sum([1 + term.size for term in sets]), line)
            output.show([term.members() for term in sets])
        if self.names is not None:
            for name, term in self.named_sets.items():
                self.names.update(term.named_members(name))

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
        self.constraints.line = self.line
        planner = Planner(self.model.plan, self.constraints, self.expressions.floats)
        planner.add_all(calls, self.model.outputs)

    @cython.cfunc
    def read_objective(self, direction: i32) -> None:
        objective = self.expressions.read()
        if objective.type.is_array or objective.type.kind in (Kind.INTEGER_SET, Kind.REAL_SET):
            wanted = Type(Kind.INTEGER, False, True)
            raise self.error(mismatch("the objective", objective.type, wanted))
        if objective.is_wide:
            raise self.error(VALUE_TOO_LARGE)
        self.model.direction = direction
        if objective.type.kind == Kind.REAL:
            floats = self.expressions.float_reader(self.line)
            floats.optimise(self.expressions.term_of(objective, self.line), self.line)
        else:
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
