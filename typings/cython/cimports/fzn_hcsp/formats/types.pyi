from dataclasses import dataclass
from typing import TypeAlias

from cython.cimports.fzn_hcsp.model.types import Operand, Span
from cython.cimports.fzn_hcsp.native import vector

Byte: TypeAlias = int
Text: TypeAlias = bytes

class Token:
    ARRAY: int
    BOOL: int
    CONSTRAINT: int
    FALSE: int
    FLOAT: int
    INT: int
    MAXIMIZE: int
    MINIMIZE: int
    OF: int
    PREDICATE: int
    SATISFY: int
    SET: int
    SOLVE: int
    TRUE: int
    UNION: int
    VAR: int
    NAME: int
    INT_LITERAL: int
    FLOAT_LITERAL: int
    STRING_LITERAL: int
    OPEN_PAREN: int
    CLOSE_PAREN: int
    OPEN_BRACKET: int
    CLOSE_BRACKET: int
    OPEN_BRACE: int
    CLOSE_BRACE: int
    COMMA: int
    SEMICOLON: int
    EQUALS: int
    COLON: int
    DOUBLE_COLON: int
    DOUBLE_DOT: int
    STRAY: int
    END: int

class Kind:
    UNDECLARED: int
    ANY: int
    BOOLEAN: int
    INTEGER: int
    INTEGER_SET: int
    REAL: int

@dataclass
class Type:
    kind: int
    is_array: int
    is_var: int

@dataclass
class Value:
    type: Type
    is_wide: int
    span: Span
    operand: Operand
    real: float

class Builtin:
    next_overload: int
    arity: int
    parameters: list[Type]
    relation: int
    mode: int
    has_control: int

def value_of(kind: int) -> Value: ...
def is_operand(kind: int) -> bool: ...
def conforms(found: Type, wanted: Type) -> bool: ...
def bytes_of(buffer: vector[Byte], start: int, end: int) -> bytes: ...

MAX_ARITY: int
