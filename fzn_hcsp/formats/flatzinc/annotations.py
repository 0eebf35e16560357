"""Reads annotations. Most of them mean nothing to a solver, and cost it no Python object."""

import cython
from cython.cimports.fzn_hcsp.formats.flatzinc.annotations import Role
from cython.cimports.fzn_hcsp.formats.flatzinc.expressions import Expressions
from cython.cimports.fzn_hcsp.formats.flatzinc.scanner import Scanner
from cython.cimports.fzn_hcsp.formats.flatzinc.types import Kind, Token
from cython.cimports.fzn_hcsp.model.types import Consistency, constant
from cython.cimports.fzn_hcsp.native import MAX_VALUE, i8, i32, vector

from fzn_hcsp.formats.flatzinc.messages import TOO_DEEP, VALUE_TOO_LARGE
from fzn_hcsp.formats.flatzinc.terms import Call, Declared
from fzn_hcsp.formats.limits import MAX_DEPTH
from fzn_hcsp.model.errors import InputError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

DEEPEST = cython.declare(i32, MAX_DEPTH)

ROLES = {
    "output_var": Role.OUTPUT_VAR,
    "output_array": Role.OUTPUT_ARRAY,
    "value_propagation": Role.VALUE_HINT,
    "bounds": Role.BOUNDS_HINT,
    "bounds_propagation": Role.BOUNDS_HINT,
    "boundsZ": Role.BOUNDS_HINT,
    "boundsR": Role.BOUNDS_HINT,
    "boundsD": Role.BOUNDS_HINT,
    "domain": Role.DOMAIN_HINT,
    "domain_propagation": Role.DOMAIN_HINT,
}

# What MiniZinc's compiler leaves behind for its own use.
ROUTINE_PREFIXES = ("mzn_", "ctx_", "promise_")
ROUTINE = (
    "add_to_output",
    "cache_result",
    "constraint_name",
    "defines_var",
    "doc_comment",
    "domain_change_constraint",
    "empty_annotation",
    "expression_name",
    "is_defined_var",
    "is_reverse_map",
    "maybe_partial",
    "no_cse",
    "no_output",
    "output",
    "output_only",
    "var_is_introduced",
)


@cython.cclass
class Annotations:
    scanner: Scanner
    expressions: Expressions
    warn: "Callable[[str], None]"
    reported: set[str]
    roles: vector[i8]  # by name

    def __init__(self, expressions: Expressions, warn: "Callable[[str], None]") -> None:
        self.scanner = expressions.scanner
        self.expressions = expressions
        self.warn = warn
        self.reported = set()

    def report_unknown(self, name: str, instead: str = "") -> None:
        """Warns once a name, unless it is routine. `instead` is what takes its place."""
        if name in self.reported or name in ROUTINE or name.startswith(ROUTINE_PREFIXES):
            return
        self.reported.add(name)
        action = f"using {instead} for" if instead else "ignoring"
        self.warn(f"{action} the unknown annotation '{name}'")

    def warn_once(self, message: str) -> None:
        if message not in self.reported:
            self.reported.add(message)
            self.warn(message)

    def read_output(self) -> Call | None:
        """Reads a declaration's annotations, and returns the one that shows it."""
        output = None
        while self.scanner.accept(Token.DOUBLE_COLON):
            role = self.role_of(self.scanner.name)
            if role == Role.OUTPUT_VAR or role == Role.OUTPUT_ARRAY:
                output = self.read_call(0, True)
            else:
                self.read_call(0, False)
        return output

    def read_consistency(self) -> i32:
        """Reads a constraint's annotations, and returns the consistency that they ask for."""
        consistency: i32 = Consistency.DEFAULT
        while self.scanner.accept(Token.DOUBLE_COLON):
            role = self.role_of(self.scanner.name)
            self.read_call(0, False)
            if role == Role.VALUE_HINT:
                consistency = Consistency.VALUE
            elif role == Role.BOUNDS_HINT:
                consistency = Consistency.BOUNDS
            elif role == Role.DOMAIN_HINT:
                consistency = Consistency.DOMAIN
        return consistency

    def read_all(self) -> list[Call]:
        calls = []
        while self.scanner.accept(Token.DOUBLE_COLON):
            call = self.read_call(0, True)
            if call is not None:
                calls.append(call)
        return calls

    def role_of(self, name: i32) -> i32:
        """Of the name under the scanner."""
        if self.scanner.token != Token.NAME:
            raise self.scanner.syntax_error()
        while self.roles.size() <= name:
            self.roles.push_back(Role.UNSEEN)
        if self.roles[name] == Role.UNSEEN:
            spelling = self.scanner.names.spelling(name)
            self.roles[name] = ROLES.get(spelling, Role.IGNORED)
            if spelling not in ROLES:
                self.report_unknown(spelling)
        return self.roles[name]

    # Unless told to `keep` it, the next five only check a term's syntax, and return None.

    def read_call(self, depth: i32, keep: bool) -> Call | None:
        line = self.scanner.line
        return self.end_call(self.scanner.expect_name(), line, depth, keep)

    def end_call(self, name: i32, line: i32, depth: i32, keep: bool) -> Call | None:
        arguments = None
        if self.scanner.accept(Token.OPEN_PAREN):
            arguments = self.read_terms(Token.CLOSE_PAREN, depth + 1, keep)
        if not keep:
            return None
        return Call(self.scanner.names.spelling(name), arguments or [], line)

    def read_terms(self, closer: i32, depth: i32, keep: bool) -> list[object] | None:
        if depth > DEEPEST:
            raise InputError(self.scanner.line, TOO_DEEP)
        terms: list[object] | None = [] if keep else None
        more: bool = not self.scanner.accept(closer)
        while more:
            term = self.read_term(closer, depth, keep)
            if terms is not None:
                terms.append(term)
            more = self.scanner.continues(closer)
        return terms

    def read_term(self, closer: i32, depth: i32, keep: bool) -> object:
        if self.scanner.token == Token.NAME:
            return self.read_named(closer, depth, keep)
        if self.scanner.accept(Token.OPEN_BRACKET):
            return self.read_terms(Token.CLOSE_BRACKET, depth + 1, keep)
        if self.scanner.accept(Token.STRING_LITERAL):
            return None
        if keep:
            return self.read_literal()
        self.expressions.read_literal()
        return None

    def read_named(self, closer: i32, depth: i32, keep: bool) -> object:
        """In an array, a declared name stands for its value. As an argument, it only might."""
        line = self.scanner.line
        name = self.scanner.expect_name()
        if self.scanner.token == Token.OPEN_BRACKET:
            if keep:
                return self.expressions.kept_term(self.expressions.read_access(name, line), line)
            self.expressions.read_index()
            return None
        if (
            not keep
            or self.scanner.token == Token.OPEN_PAREN
            or not self.expressions.is_declared(name)
        ):
            return self.end_call(name, line, depth, keep)
        value = self.expressions.kept_term(self.expressions.symbols[name], line)
        if closer == Token.CLOSE_BRACKET:
            return value
        return Declared(self.scanner.names.spelling(name), value, line)

    def read_literal(self) -> object:
        line = self.scanner.line
        kind = self.expressions.read_literal()
        if kind == Kind.REAL:
            return self.expressions.real
        if kind == Kind.REAL_SET:
            return None
        if kind != Kind.INTEGER_SET:
            return constant(max(-MAX_VALUE - 1, min(self.expressions.integer, MAX_VALUE + 1)))
        if self.expressions.ranges.empty():
            return (1, 0)
        if self.expressions.ranges.size() > 2:
            return self.expressions.set_of(self.expressions.store_set(line), line)
        if max(abs(self.expressions.ranges[0]), abs(self.expressions.ranges[1])) > MAX_VALUE:
            raise InputError(line, VALUE_TOO_LARGE)
        return (self.expressions.ranges[0], self.expressions.ranges[1])
