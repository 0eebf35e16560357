"""Annotations as trees, for the few whose arguments matter.

A term is a `Call`, a list of terms, a Boolean or integer as its operand, a float, a
`FloatVariable`, a range as a pair, any other set of integers as a `SetTerm`, a named set of floats
as a list of pairs, or None for anything else.
"""

IndexSets = list[tuple[int, int]]  # the index ranges of an array


class Call:
    def __init__(self, name: str, arguments: list[object], line: int) -> None:
        self.name = name
        self.arguments = arguments
        self.line = line


class ShapedArray(list[object]):
    """An array whose index ranges in the model are known, from its `output_array`."""

    def __init__(self, items: object, shape: IndexSets) -> None:
        assert isinstance(items, list)
        super().__init__(items)
        self.shape = shape


class Declared(Call):
    """An argument such as `largest`, which may mean an annotation or the model's own `value`."""

    def __init__(self, name: str, value: object, line: int) -> None:
        super().__init__(name, [], line)
        self.value = value
