"""The integers, Booleans and sets that a declared variable is made of."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fzn_hcsp.explain.minizinc.source import Declaration, DeclaredType

INDEX = re.compile(r"\bhcsp_(\d+)\b")


class Leaf(NamedTuple):
    """All the elements that differ only in their indices, as in `task[hcsp_0].start`."""

    declaration: Declaration
    path: str
    loops: tuple[str, ...]  # a generator for each of those indices
    type: DeclaredType

    @property
    def title(self) -> str:
        return re.sub(r"\[hcsp_[^]]*\]", "", self.path)

    @property
    def shown_indices(self) -> list[str]:
        return [f"show(hcsp_{n})" for n in range(len(self.loops))]

    def element(self, indices: Sequence[str]) -> str:
        return INDEX.sub(lambda found: indices[int(found[1])], self.path)

    def for_each(self, claim: str) -> str:
        """A constraint item."""
        loops = ", ".join(self.loops)
        return f"constraint forall({loops})({claim});\n" if loops else f"constraint {claim};\n"


def leaves_of(declaration: Declaration) -> Iterator[Leaf]:
    return _leaves(Leaf(declaration, declaration.name, (), declaration.type))


def _leaves(whole: Leaf) -> Iterator[Leaf]:
    _, path, loops, kind = whole
    if count := kind.get("dim", 0):
        indices = [f"hcsp_{len(loops) + n}" for n in range(count)]
        ends = [""] if count == 1 else [f"_{n}of{count}" for n in range(1, count + 1)]
        loops += tuple(f"{i} in index_set{e}({path})" for i, e in zip(indices, ends, strict=True))
        path += f"[{','.join(indices)}]"
    fields = kind.get("field_types", {})
    for name, inner in fields.items() if isinstance(fields, dict) else enumerate(fields, 1):
        yield from _leaves(whole._replace(path=f"{path}.{name}", loops=loops, type=inner))
    if kind["type"] in ("int", "bool"):
        yield whole._replace(path=path, loops=loops)
