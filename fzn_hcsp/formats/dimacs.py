"""Writes DIMACS CNF, with comments that map its Booleans back to a model."""

from collections.abc import Iterable, Iterator
from itertools import product

from fzn_hcsp.model.builder import constant_in
from fzn_hcsp.model.plan import Output

MAP_VERSION = 1


def labels(outputs: list[Output], names: dict[str, int]) -> Iterator[tuple[str, int]]:
    """The operand of each output, as `x` or `grid[1,2]`, and then of each other variable."""
    shown = set()
    for output in outputs:
        shown.update(output.operands)
        if output.shape is None:
            yield output.name, output.operands[0]
        elif output.operands:
            indices = product(*(range(first, last + 1) for first, last in output.shape))
            for index, operand in zip(indices, output.operands, strict=True):
                yield f"{output.name}[{','.join(map(str, index))}]", operand
    yield from ((name, operand) for name, operand in names.items() if operand not in shown)


def map_lines(
    labelled: Iterable[tuple[str, int]], booleans: dict[int, dict[int, int]]
) -> Iterator[str]:
    """`booleans` has a Boolean for each variable and value."""
    yield f"c hcsp-cnf {MAP_VERSION}\n"
    for label, operand in labelled:
        if (given := constant_in(operand)) is not None:
            yield f"c fixed {label} {given}\n"
        else:
            yield from (f"c map {p} {label} {value}\n" for value, p in booleans[operand].items())


def formula_lines(
    boolean_count: int, counts: dict[str, int], clauses: Iterable[list[int]]
) -> Iterator[str]:
    yield from (f"c clauses {rule} {count}\n" for rule, count in counts.items())
    yield f"p cnf {boolean_count} {sum(counts.values())}\n"
    yield from (" ".join(map(str, [*clause, "0\n"])) for clause in clauses)
