"""Reads constraint items. A builtin goes straight into the model; the rest go to the rewriter."""

import cython
from cython.cimports.fzn_hcsp.formats.flatzinc.annotations import Annotations
from cython.cimports.fzn_hcsp.formats.flatzinc.expressions import Expressions, mismatch
from cython.cimports.fzn_hcsp.formats.flatzinc.scanner import Scanner
from cython.cimports.fzn_hcsp.formats.flatzinc.signatures import Signatures
from cython.cimports.fzn_hcsp.formats.flatzinc.types import (
    MAX_ARITY,
    Builtin,
    Kind,
    Token,
    Value,
    conforms,
    is_operand,
    value_of,
)
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.registry import fault_of_shape
from cython.cimports.fzn_hcsp.model.types import (
    Consistency,
    FlatConstraint,
    Relation,
    Span,
    Variable,
    constant,
    is_variable,
    payload,
    variable,
)
from cython.cimports.fzn_hcsp.native import INFINITY, i32, i64, vector

from fzn_hcsp.formats import limits
from fzn_hcsp.formats.flatzinc.messages import VALUE_TOO_LARGE, unknown_constraint
from fzn_hcsp.formats.flatzinc.terms import ShapedArray
from fzn_hcsp.model.errors import InputError, InternalError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_hcsp.formats.flatzinc.rewriting.rewriter import Rewriter, RewriteRule
    from fzn_hcsp.formats.flatzinc.rewriting.set_terms import SetVariable
    from fzn_hcsp.formats.flatzinc.terms import IndexSets


@cython.cfunc
def _place_of(array: Value) -> object:
    return is_operand(array.type.kind), array.span.start, array.span.size


@cython.cclass
class Constraints:
    model: FlatModel
    scanner: Scanner
    expressions: Expressions
    annotations: Annotations
    signatures: Signatures
    rewritable: Signatures  # also has those of `rules`; made with `rewriter`, at the first need
    rules: "dict[int, RewriteRule]"  # those met so far, by name
    rewriter: "Rewriter | None"
    deferred: list[tuple[int, int, list[object]]]  # on set variables: name, line and arguments
    shapes: "dict[object, IndexSets]"  # of the arrays that are shown
    free_sets: "list[SetVariable]"  # those that are no constraint's result
    spare_variables: i64  # what is left of MAX_UNNAMED
    most_operands: i64
    line: i32  # this and the rest are of the current item
    name: i32
    consistency: i32
    arguments: vector[Value]

    def __init__(self, annotations: Annotations) -> None:
        self.annotations = annotations
        self.expressions = annotations.expressions
        self.scanner = annotations.scanner
        self.model = self.expressions.model
        self.signatures = Signatures(self.scanner.names)
        self.rules = {}
        self.deferred, self.shapes, self.free_sets = [], {}, []
        self.spare_variables, self.most_operands = limits.MAX_UNNAMED, limits.MAX_OPERANDS

    def read(self, line: i32) -> i32:
        """After the keyword."""
        self.line = line
        self.name = self.scanner.expect_name()
        self.scanner.expect(Token.OPEN_PAREN)
        is_builtin: bool = self.signatures.knows(self.name)
        if not is_builtin and self.find_rule() is None:
            raise self.error(unknown_constraint(self.spelling()))
        self.arguments.clear()
        more: bool = not self.scanner.accept(Token.CLOSE_PAREN)
        while more:
            self.arguments.push_back(self.expressions.read())
            more = self.scanner.continues(Token.CLOSE_PAREN)
        self.consistency = self.annotations.read_consistency()
        self.scanner.expect(Token.SEMICOLON)
        if is_builtin:
            builtin: Builtin = self.overload(self.signatures, self.name)
            if self.first_misfit(cython.address(builtin)) < 0:
                return self.add(cython.address(builtin))
            if self.find_rule() is None:
                raise self.misfit_error(cython.address(builtin))
        return self.rewrite()

    def error(self, cause: str) -> InputError:
        return InputError(self.line, cause)

    def spelling(self) -> str:
        return self.scanner.names.spelling(self.name)

    def overload(self, signatures: Signatures, name: i32) -> Builtin:
        index = signatures.find(name, self.arguments.size(), self.line)
        return signatures.builtins[index]

    def first_misfit(self, builtin: cython.pointer[Builtin]) -> i32:
        """The position of an argument of the wrong type or out of range, or -1."""
        is_linear: bool = builtin.relation in (Relation.LIN_EQ, Relation.LIN_NE, Relation.LIN_LE)
        for position in range(builtin.arity):
            if not conforms(self.arguments[position].type, builtin.parameters[position]):
                return position
            if self.arguments[position].is_wide and (position == 1 or not is_linear):
                return position
        return -1

    def misfit_error(self, builtin: cython.pointer[Builtin]) -> InputError:
        position = self.first_misfit(builtin)
        found = self.arguments[position].type
        if conforms(found, builtin.parameters[position]):
            return self.error(VALUE_TOO_LARGE)
        subject = f"argument {position + 1} of {self.spelling()}"
        return self.error(mismatch(subject, found, builtin.parameters[position]))

    def add(self, builtin: cython.pointer[Builtin]) -> i32:
        control = constant(1)
        if builtin.has_control:
            control = self.arguments.back().operand
            self.arguments.pop_back()
        first = self.model.arguments.size()
        self.model.constraints.push_back(
            FlatConstraint(
                control, first, self.line, builtin.relation, builtin.mode, self.consistency
            )
        )
        for argument in self.arguments:
            if argument.type.is_array or argument.type.kind == Kind.INTEGER_SET:
                self.model.arguments.push_back(argument.span)
            else:
                self.model.arguments.push_back(Span(self.model.operands.size(), 1))
                self.model.operands.push_back(argument.operand)
        fault = fault_of_shape(self.model, cython.address(self.model.constraints.back()))
        if fault is not None:
            raise self.error(fault.format(self.spelling()))
        return 0

    # Rewriting

    def find_rule(self) -> "RewriteRule | None":
        if self.name not in self.rules:
            from fzn_hcsp.formats.flatzinc.rewriting import rewriter as rewriting
            from fzn_hcsp.formats.flatzinc.rewriting import rules

            rule = rules.rule_for(self.spelling())
            if rule is None and "float" in self.spelling():
                floats = self.expressions.float_reader(self.line)
                rule = floats.rule_for(self.spelling(), self.current_line)
            if rule is None:
                return None
            if self.rewriter is None:
                self.rewriter = rewriting.Rewriter(self)
                self.rewritable = Signatures(self.scanner.names)
            self.rewritable.add(self.spelling(), rule.parameters, -1, -1, False)
            self.rules[self.name] = rule
        return self.rules[self.name]

    def rewrite(self) -> i32:
        signature: Builtin = self.overload(self.rewritable, self.name)
        if self.first_misfit(cython.address(signature)) >= 0:
            raise self.misfit_error(cython.address(signature))
        terms = [self.term_of(argument) for argument in self.arguments]
        for argument in self.arguments:
            if argument.type.kind == Kind.INTEGER_SET and argument.type.is_var:
                self.deferred.append((self.name, self.line, terms))
                return 0
        self.rules[self.name].apply(self.rewriter, *terms)
        return 0

    def term_of(self, argument: Value) -> object:
        term = self.expressions.term_of(argument, self.line)
        shape = self.shapes.get(_place_of(argument)) if argument.type.is_array else None
        return term if shape is None else ShapedArray(term, shape)

    def note_shape(self, array: Value, shape: "IndexSets") -> i32:
        self.shapes[_place_of(array)] = shape
        return 0

    def encode_sets(self) -> i32:
        """Gives the set variables their Booleans, and restates the constraints on them."""
        sets = self.expressions.set_variables
        if not sets:
            return 0
        from fzn_hcsp.formats.flatzinc.rewriting import set_bounds

        calls = [(self.scanner.names.spelling(name), terms) for name, _, terms in self.deferred]
        set_bounds.narrow(calls)
        self.free_sets = set_bounds.without_results(sets, calls)
        for term in sets:
            self.allow_unnamed(min(term.settle(), INFINITY), "a set variable", term.line)
        for term in sets:
            first = self.model.variables.size()
            term.encode(variable(first))
            self.model.variables.resize(first + term.size, Variable(0, 1, Span(0, 0)))
        self.consistency = Consistency.DEFAULT
        for name, line, terms in self.deferred:
            self.name, self.line = name, line
            self.rules[name].apply(self.rewriter, *terms)
        return 0

    def check_unnamed(self, count: i64, subject: str, line: i32) -> i32:
        if count > self.spare_variables:
            raise InputError(
                line,
                f"the model is too large: {subject} takes it past the limit of "
                f"{limits.MAX_UNNAMED:,} variables that the file does not name",
            )
        return 0

    def allow_unnamed(self, count: i64, subject: str, line: i32) -> i32:
        """Accounts for the variables that `subject` is about to need."""
        self.check_unnamed(count, subject, line)
        self.spare_variables -= count
        return 0

    # What the rewriter and the planner call

    def current_line(self) -> int:
        return self.line

    def warn_once(self, message: str) -> None:
        self.annotations.warn_once(message)

    def report_unknown(self, name: str, instead: str) -> None:
        self.annotations.report_unknown(name, instead)

    def new_variable(self, lo: i64, hi: i64) -> int:
        self.allow_unnamed(1, f"the constraint {self.spelling()}", self.line)
        self.model.variables.push_back(Variable(lo, hi, Span(0, 0)))
        return variable(self.model.variables.size() - 1)

    def bounds(self, operand: i64) -> tuple[int, int]:
        if not is_variable(operand):
            return payload(operand), payload(operand)
        return self.model.variables[payload(operand)].lo, self.model.variables[payload(operand)].hi

    def post(self, name: str, *arguments: int | list[int]) -> None:
        """Adds a builtin, whose types the caller answers for. A set is the operands of its ends."""
        self.arguments.clear()
        for argument in arguments:
            self.arguments.push_back(self.store(argument))
        letters = name.encode("ascii")
        number = self.scanner.names.intern(letters, 0, len(letters))
        if not self.signatures.knows(number):
            raise InternalError(f"the rule for {self.spelling()} uses {name}, which is no builtin")
        builtin: Builtin = self.overload(self.signatures, number)
        self.add(cython.address(builtin))

    def store(self, argument: int | list[int]) -> Value:
        """Refuses before the operands would double their room once more."""
        count: i64 = len(argument) if isinstance(argument, list) else 0
        if self.model.operands.size() + count + MAX_ARITY > self.most_operands:
            raise self.error("the model is too large: its constraints take over 2^28 arguments")
        value = value_of(Kind.INTEGER)
        if isinstance(argument, list):
            value.type.is_array = True
            value.span = Span(self.model.operands.size(), len(argument))
            for operand in argument:
                self.model.operands.push_back(operand)
        else:
            value.operand = argument
        return value
