from dataclasses import dataclass
from typing import TypeAlias

Operand: TypeAlias = int

@dataclass
class Span:
    start: int
    size: int

@dataclass
class Variable:
    lo: int
    hi: int
    ranges: Span

class Relation:
    EQ: int
    NE: int
    LE: int
    LT: int
    LIN_EQ: int
    LIN_NE: int
    LIN_LE: int
    PLUS: int
    TIMES: int
    DIV: int
    MOD: int
    POW: int
    MIN: int
    MAX: int
    ABS: int
    ARRAY_MIN: int
    ARRAY_MAX: int
    AND: int
    OR: int
    ARRAY_AND: int
    ARRAY_OR: int
    ARRAY_XOR: int
    CLAUSE: int
    ELEMENT: int
    SET_IN: int
    ALL_DIFFERENT: int
    ALL_DIFFERENT_EXCEPT: int
    CUMULATIVE: int
    DISJUNCTIVE: int
    TABLE: int
    REGULAR: int
    CIRCUIT: int
    SUBCIRCUIT: int
    INVERSE: int
    VALUE_PRECEDE: int
    LEX_LE: int
    LEX_LT: int

class Mode:
    IMPLIED: int
    REIFIED: int

class Consistency:
    DEFAULT: int
    VALUE: int
    BOUNDS: int
    DOMAIN: int

@dataclass
class Constraint:
    control: Operand
    first_argument: int
    line: int
    relation: int
    mode: int
    consistency: int

@dataclass
class Alias:
    root: int
    sign: int
    offset: int

def constant(value: int) -> Operand: ...
def variable(number: int) -> Operand: ...
def is_variable(operand: Operand) -> bool: ...
def payload(operand: Operand) -> int: ...
