"""The arguments of search annotations."""

from fzn_hcsp.formats.flatzinc.rewriting.operands import is_variable, payload
from fzn_hcsp.formats.flatzinc.terms import Call, Declared
from fzn_hcsp.model.errors import InputError


class UselessHint(Exception):
    """Says why an annotation cannot be followed. The model is solved without it."""


def bad_argument(position: int, wanted: str) -> UselessHint:
    return UselessHint(f"argument {position + 1} must be {wanted}")


def check_arity(call: Call, *arities: int) -> None:
    if len(call.arguments) not in arities:
        wanted = " or ".join(map(str, arities))
        noun = "argument" if wanted == "1" else "arguments"
        raise UselessHint(f"it takes {wanted} {noun}, not {len(call.arguments)}")


def check_declared(term: object) -> None:
    """Where a value belongs, a bare annotation is a name that was never declared."""
    if isinstance(term, Call) and not term.arguments:
        raise InputError(term.line, f"unknown name '{term.name}'")


def value_at(call: Call, position: int) -> object:
    term = call.arguments[position]
    if isinstance(term, Declared):
        return term.value
    check_declared(term)
    return term


def array(call: Call, position: int) -> list[object]:
    """MiniZinc 2.6 writes one that does not start at 1 as a call of `array1d`."""
    term = value_at(call, position)
    if isinstance(term, Call) and term.name == "array1d":
        term = value_at(term, -1)
    if isinstance(term, list):
        return term
    raise bad_argument(position, "an array")


def annotations(call: Call, position: int) -> list[Call]:
    found = []
    for term in array(call, position):
        if not isinstance(term, Call):
            raise bad_argument(position, "an array of annotations")
        found.append(term)
    return found


def operands(call: Call, position: int) -> list[int]:
    found = []
    for term in array(call, position):
        if not isinstance(term, int):
            check_declared(term)
            raise bad_argument(position, "an array of integers or Booleans")
        found.append(term)
    return found


def integer(call: Call, position: int) -> int:
    term = value_at(call, position)
    if not isinstance(term, int) or is_variable(term):
        raise bad_argument(position, "an integer constant")
    return payload(term)


def scale(call: Call, position: int) -> int:
    if integer(call, position) < 1:
        raise bad_argument(position, "at least 1")
    return integer(call, position)


def base(call: Call, position: int) -> float:
    term = value_at(call, position)
    if isinstance(term, int) and not is_variable(term):
        term = float(payload(term))
    if not isinstance(term, float) or not 1 <= term < float("inf"):
        raise bad_argument(position, "a finite constant of at least 1")
    return term
