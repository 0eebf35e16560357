"""SMT-LIB's sorts, and the names that `define-sort` gives them."""

from collections.abc import Generator
from typing import NamedTuple

from fzn_hcsp.formats.smtlib.syntax import Syntax, SyntaxList, brief, error_at, items_in, symbol_in
from fzn_hcsp.model.flatten.fold import each, fold

INT, BOOL = "Int", "Bool"

Sort = str | int  # INT, BOOL, the quoted text of a sort that we lack, or a parameter's position


class SortAlias(NamedTuple):
    arity: int
    sort: Sort


class Sorts:
    """A sort that we lack may be given a name, but nothing may have it."""

    def __init__(self) -> None:
        self.aliases = {INT: SortAlias(0, INT), BOOL: SortAlias(0, BOOL)}  # in order of definition
        self.retired: dict[str, SortAlias] = {}  # usable until their names are taken again

    def define(self, name: Syntax, parameters: Syntax, body: Syntax) -> None:
        names = [symbol_in(item) for item in items_in(parameters, "a parameter list")]
        positions = {symbol: position for position, symbol in enumerate(names)}
        if len(positions) < len(names):
            raise error_at(parameters, "two parameters have the same name")
        if symbol_in(name) in self.aliases:
            raise error_at(name, f"the sort {brief(name)} is already defined")
        self.aliases[symbol_in(name)] = SortAlias(len(names), self._resolve(body, positions))

    def read(self, syntax: Syntax) -> str:
        sort = self._resolve(syntax, {})
        if sort not in (INT, BOOL):
            raise error_at(syntax, f"the sort {sort} is not supported, only Int and Bool")
        return str(sort)

    def _resolve(self, root: Syntax, parameters: dict[str, int]) -> Sort:
        def step(syntax: Syntax) -> Generator[Syntax, Sort, Sort]:
            head, *rest = (
                syntax.items if isinstance(syntax, SyntaxList) and syntax.items else [syntax]
            )
            name = symbol_in(head)
            if name in parameters and not rest:
                return parameters[name]
            alias = self.aliases.get(name) or self.retired.get(name)
            if alias is None or head == "_":
                return brief(syntax)
            if len(rest) != alias.arity:
                cause = f"takes {alias.arity} argument(s), not {len(rest)}"
                raise error_at(syntax, f"the sort {brief(head)} {cause}")
            arguments: list[Sort] = yield from each(rest)
            return arguments[alias.sort] if isinstance(alias.sort, int) else alias.sort

        return fold(root, step)
