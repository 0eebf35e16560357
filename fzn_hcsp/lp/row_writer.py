"""Builds rows from a model's operands and literals."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.types import NONE, Literal, View, opposite
from cython.cimports.fzn_hcsp.lp.encoder import Encoder
from cython.cimports.fzn_hcsp.lp.exact_sum import ExactSum
from cython.cimports.fzn_hcsp.lp.program import LinearProgram
from cython.cimports.fzn_hcsp.lp.types import RowKind
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.types import FlatConstraint, Operand, is_variable, payload
from cython.cimports.fzn_hcsp.native import MAX_VALUE, i32, i128, vector
from cython.cimports.fzn_hcsp.posting.variables import Variables


@cython.cclass
class RowWriter:
    model: FlatModel
    variables: Variables
    domains: Domains
    program: LinearProgram
    encoder: Encoder
    total: ExactSum  # the row in hand, which is compared with 0
    guarded: ExactSum  # scratch

    def __init__(self, variables: Variables, program: LinearProgram) -> None:
        self.model, self.variables, self.program = variables.model, variables, program
        self.domains, self.encoder = program.domains, Encoder(variables, program)
        self.total, self.guarded = ExactSum(self.domains), ExactSum(self.domains)

    def is_literal(self, operand: Operand) -> bool:
        """Whether presolve has it stand for a test of another variable."""
        if not is_variable(operand):
            return False
        root = self.variables.aliases.find(payload(operand)).root
        return self.variables.definitions[root].var != NONE

    def argument(self, c: cython.pointer[FlatConstraint], position: i32) -> View:
        return self.variables.view(self.model.scalar(c, position))

    def arguments(self, c: cython.pointer[FlatConstraint], position: i32) -> vector[View]:
        return self.variables.views(self.model.array(c, position))

    def add_operand(self, coefficient: i128, operand: Operand) -> cython.int:
        variables = self.variables
        if not self.is_literal(operand):
            self.total.add_view(coefficient, variables.view(operand))
            return 0
        alias = variables.aliases.find(payload(operand))
        low = alias.sign * variables.aliases.lo[alias.root] + alias.offset
        self.total.constant += coefficient * low
        return self.add_literal(coefficient * alias.sign, variables.definitions[alias.root])

    def add_literal(self, coefficient: i128, literal: Literal) -> cython.int:
        return self.encoder.add_literal(self.total, coefficient, literal)

    def emit(self, is_equation: bool, kind: i32) -> cython.void:
        """And clears the row in hand."""
        self.program.add_row(self.total, is_equation, kind)
        self.total.clear()

    def emit_linear(
        self, a: i128, x: View, b: i128, y: View, c: i128, z: View, limit: i128
    ) -> cython.void:
        """`a x + b y + c z <= limit`"""
        self.total.add_view(a, x)
        self.total.add_view(b, y)
        self.total.add_view(c, z)
        self.total.constant -= limit
        self.emit(False, RowKind.LAZY)

    def emit_if(self, guard: Literal) -> cython.int:
        """`guard -> total <= 0`, by the least big M that the bounds allow. It stays in hand."""
        total, guarded = self.total, self.guarded
        excess: i128 = total.greatest()
        if excess <= 0 or excess > MAX_VALUE:
            return 0
        guarded.clear()
        guarded.constant = total.constant
        for number in total.numbers:
            guarded.add(total.coefficients[number], 2 * number)
        self.encoder.add_literal(guarded, -excess, opposite(guard))
        self.program.add_row(guarded, False, RowKind.LAZY)
        return 0

    def emit_clause(self, literals: vector[Literal]) -> cython.int:
        self.total.constant = 1
        for literal in literals:
            self.add_literal(-1, literal)
        self.emit(False, RowKind.LAZY)
        return 0
