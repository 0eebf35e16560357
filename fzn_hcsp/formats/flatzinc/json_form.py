"""Reads FlatZinc's JSON form, by spelling each item as one line of FlatZinc for the reader."""

import gc
import json
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeVar

from fzn_hcsp.allocation.guard import guarded
from fzn_hcsp.formats.flatzinc.json_items import JsonItem, read_sections
from fzn_hcsp.formats.flatzinc.messages import TOO_DEEP
from fzn_hcsp.formats.flatzinc.reader import read_any_flatzinc, renumber_lines
from fzn_hcsp.formats.flatzinc.scanner import KEYWORDS
from fzn_hcsp.formats.limits import MAX_DEPTH
from fzn_hcsp.model.errors import InputError

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel

    from fzn_hcsp.model.floats import FloatModel

_T = TypeVar("_T")
RESERVED = {keyword.decode() for keyword in KEYWORDS}
TYPE_NAMES: dict[type, str] = {dict: "an object", list: "an array", str: "a string"}
SET = "set of int"
ROUNDINGS = ("float_floor", "float_ceil", "float_round")  # the rest of their kin take no integer
KINDS = {bool: "bool", int: "int", float: "float", dict: SET}  # of literals


def read_json(
    text: str,
    warn: Callable[[str], None],
    names: dict[str, int] | None,
    refuser: str | None = None,
) -> "FlatModel | FloatModel":
    """As `read_any_flatzinc`. Every line number that comes out is one of `text`."""
    with _collector_paused():
        spelling = _Spelling(read_sections(text))
    items = spelling.items
    try:
        text_form = "\n".join(spelling.lines).encode()
        model = guarded(read_any_flatzinc, text_form, warn, names, refuser, anchor=warn)
    except InputError as error:
        if not error.line:
            raise
        raise items[error.line - 1].error(error.cause) from error
    renumber_lines(model, lambda line: items[line - 1].line)
    return model


@contextmanager
def _collector_paused() -> Iterator[None]:
    """JSON has no cycles, and looking for them among its objects takes a third of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class _Malformed(Exception):
    """The cause, for whoever knows the item."""


class _Spelling:
    def __init__(self, sections: dict[str, list[JsonItem]]) -> None:
        self.lines: list[str] = []
        self.items: list[JsonItem] = []  # where each line comes from
        self.kinds: dict[str, str] = {}  # of the variables
        self.shown: dict[str, JsonItem] = {}
        for section in ("solve", "variables", "constraints", "output"):
            if section not in sections:
                raise InputError(0, f'the JSON file is not FlatZinc: it has no "{section}"')
        for item in sections.get("version", []):
            if not str(item.body).startswith("1."):
                raise item.error("only version 1 of the JSON form is supported")
        for item in sections["output"]:
            if not isinstance(item.body, str):
                raise item.error("expected a name")
            self.shown[item.body] = item
        self.spell(sorted(sections["variables"], key=_is_alias), self.variable)
        self.spell(sections.get("arrays", []), self.array)
        self.spell(sections["constraints"], _constraint)
        self.spell(sections["solve"], _solve)
        for name, item in self.shown.items():
            raise item.error(f"unknown name {_quote(name)}")

    def spell(
        self, items: list[JsonItem], line_of: Callable[[str, dict[str, object]], str]
    ) -> None:
        for item in items:
            try:
                self.lines.append(line_of(str(item.key), _typed(item.body, dict, "the item")))
            except _Malformed as error:
                raise item.error(str(error)) from error
        self.items += items

    def variable(self, name: str, body: dict[str, object]) -> str:
        kind = self.kinds[name] = _typed(body.get("type"), str, '"type"')
        if kind not in KINDS.values():
            raise _Malformed(f"unknown type {_quote(kind)}")
        value = f" = {_term(body['rhs'])}" if "rhs" in body else ""
        if "domain" in body and kind == "bool":
            value = _fixed_boolean(body["domain"], value)
        elif "domain" in body and kind == "float":
            kind = _float_set(body["domain"])
        elif "domain" in body:
            kind = kind.removesuffix("int") + _set(body["domain"])
        output = " :: output_var" if self.shown.pop(name, None) else ""
        return f"var {kind}: {_name(name)}{output}{_annotations(body)}{value};"

    def array(self, name: str, body: dict[str, object]) -> str:
        """The form gives an array no type, so it takes that of its first element."""
        elements = _typed(body.get("a"), list, '"a"')
        elements = _as_floats(elements) if float in map(type, elements) else elements
        first = elements[0] if elements else 0
        kind = self.kinds.get(first) if isinstance(first, str) else KINDS.get(type(first))
        var = "var " if str in map(type, elements) else ""
        indices = f"[1..{len(elements)}]"
        output = f" :: output_array({indices})" if self.shown.pop(name, None) else ""
        head = f"array {indices} of {var}{kind or 'int'}: {_name(name)}"
        return f"{head}{output}{_annotations(body)} = {_term(elements)};"


def _is_alias(variable: JsonItem) -> bool:
    return isinstance(variable.body, dict) and "rhs" in variable.body


def _fixed_boolean(domain: object, value: str) -> str:
    """The right-hand side that stands for a Boolean's domain, since FlatZinc gives it none."""
    if domain == [[False, True]]:
        return value
    if value or domain not in ([[False, False]], [[True, True]]):
        raise _Malformed('the "domain" of a Boolean must be one range, and not go with "rhs"')
    return " = true" if domain == [[True, True]] else " = false"


def _constraint(_: str, body: dict[str, object]) -> str:
    name, arguments = body.get("id"), body.get("args")
    if isinstance(name, str) and isinstance(arguments, list) and name.startswith("float_"):
        last = -1 if name in ROUNDINGS else len(arguments)
        body = {**body, "args": [*_as_floats(arguments[:last]), *arguments[last:]]}
    return f"constraint {_call(body, 0)}{_annotations(body)};"


def _as_floats(terms: list[object], is_nested: bool = False) -> list[object]:
    """A writer of JSON may drop the `.0` of a whole float."""
    floats: list[object] = []
    for term in terms:
        if isinstance(term, list) and not is_nested:
            floats.append(_as_floats(term, True))
        else:
            floats.append(float(term) if type(term) is int and abs(term) < 1e308 else term)
    return floats


def _solve(_: str, body: dict[str, object]) -> str:
    goal = body.get("method")
    if goal in ("minimize", "maximize"):
        if "objective" not in body:
            raise _Malformed(f'"{goal}" needs an "objective"')
        goal = f"{goal} {_term(body['objective'])}"
    elif goal != "satisfy":
        raise _Malformed('"method" must be "satisfy", "minimize" or "maximize"')
    return f"solve{_annotations(body)} {goal};"


def _annotations(body: dict[str, object]) -> str:
    if "ann" not in body:
        return ""
    return "".join(f" :: {_term(term)}" for term in _typed(body["ann"], list, '"ann"'))


def _call(body: dict[str, object], depth: int) -> str:
    name = _name(_typed(body.get("id"), str, '"id"'))
    arguments = _typed(body.get("args"), list, '"args"')
    return f"{name}({_terms(arguments, depth)})"


def _terms(terms: list[object], depth: int) -> str:
    if depth >= MAX_DEPTH:
        raise _Malformed(TOO_DEEP)
    return ",".join([_term(term, depth + 1) for term in terms])


def _term(term: object, depth: int = 0) -> str:
    if isinstance(term, str):
        return _name(term)
    if isinstance(term, int) or (isinstance(term, float) and math.isfinite(term)):
        return str(term).lower()
    if isinstance(term, list):
        return f"[{_terms(term, depth)}]"
    if isinstance(term, dict) and "id" in term:
        return _call(term, depth)
    if isinstance(term, dict) and "set" in term:
        return _set(term["set"])
    if isinstance(term, dict) and "string" in term:
        return json.dumps(_typed(term["string"], str, '"string"'))
    raise _Malformed("expected a name, a finite number, a Boolean, an array, a set or a call")


def _set(ranges: object) -> str:
    spelt = []
    for ends in _typed(ranges, list, "a set or a domain"):
        match ends:
            case [int(lo), int(hi)] if bool not in (type(lo), type(hi)):
                spelt.append(f"{lo}..{hi}")
            case [int() | float(), float()] | [float(), int()]:
                return _float_set(ranges)
            case _:
                raise _Malformed("a range must be two integers, as in [1, 9]")
    return " union ".join(spelt) or "{}"


def _float_set(ranges: object) -> str:
    spelt = []
    for ends in _typed(ranges, list, "a set or a domain"):
        match ends:
            case [int() | float() as lo, int() | float() as hi] if lo == lo and hi == hi:
                spelt.append(f"{_float_end(lo)}..{_float_end(hi)}")
            case _:
                raise _Malformed("a range must be two numbers, as in [0.5, 9.0]")
    return " union ".join(spelt) or "1.0..0.0"


def _float_end(end: float) -> str:
    """The reader takes a literal that is too large for a double as infinite."""
    return f"{end:d}.0" if isinstance(end, int) else repr(end).replace("inf", "1e999")


def _name(name: str) -> str:
    """Nothing else may get into the text, where it would be read as FlatZinc."""
    if not (name.isascii() and name.isidentifier()) or name in RESERVED:
        raise _Malformed(f"{_quote(name)} is not an identifier")
    return name


def _quote(text: str) -> str:
    return json.dumps(text[:40])


def _typed(value: object, wanted: type[_T], subject: str) -> _T:
    if not isinstance(value, wanted):
        raise _Malformed(f"{subject} must be {TYPE_NAMES[wanted]}")
    return value
