from typing import TypeAlias

Packed: TypeAlias = int

class Form:
    AT_LEAST: int
    EQUAL: int
    NOT_EQUAL: int
    IN_SET: int

MAX_INLINE: int

def pack(form: int, var: int, number: int) -> int: ...
def form_of(literal: int) -> int: ...
def var_of(literal: int) -> int: ...
def number_of(literal: int) -> int: ...
