"""Writes solutions in the form that MiniZinc reads."""

import cython
from cython.cimports.fzn_hcsp.formats.flatzinc.types import Byte, bytes_of
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel, Solution
from cython.cimports.fzn_hcsp.native import i64, vector

from fzn_hcsp.model.plan import Output


class SetOutput(Output):
    """A set or an array of sets. As a plain `Output`, it is the Booleans of all their elements."""

    def __init__(self, name: str, shape: list[tuple[int, int]] | None) -> None:
        super().__init__(name, [], True, None)
        self.shape_of_sets = shape

    def show(self, members: list[dict[int, int]]) -> None:
        self.members = members  # for each set, the operand of each possible element
        self.operands = [operand for one_set in members for operand in one_set.values()]
        self.shape = [(1, len(self.operands))]


def render_solution(model: FlatModel, solution: Solution) -> bytes:
    """One `name = value;` line an output, and the line that ends a solution."""
    page = Page()
    for output in model.outputs:
        page.write_output(output, solution)
    page.write("----------\n")
    return bytes_of(page.letters, 0, page.letters.size())


@cython.final
@cython.cclass
class Page:
    letters: vector[Byte]

    @cython.cfunc
    def write_output(self, output: Output, solution: Solution) -> None:
        shape = output.shape_of_sets if isinstance(output, SetOutput) else output.shape
        self.write(output.name)
        self.write(" = ")
        if shape is not None:
            self.open_array(shape)
        if isinstance(output, SetOutput):
            self.write_sets(output.members, solution)
        else:
            self.write_values(output.operands, output.is_bool, solution)
        self.write(";\n" if shape is None else "]);\n")

    @cython.cfunc
    def open_array(self, shape: list[tuple[int, int]]) -> None:
        self.write("array")
        self.write_integer(len(shape))
        self.write("d(")
        for first, last in shape:
            self.write_integer(first)
            self.write("..")
            self.write_integer(last)
            self.write(",")
        self.write("[")

    @cython.cfunc
    def write_values(self, operands: list[int], is_bool: bool, solution: Solution) -> None:
        for index in range(len(operands)):
            if index > 0:
                self.letters.push_back(ord(","))
            value = solution.value(operands[index])
            if is_bool:
                self.write("true" if value else "false")
            else:
                self.write_integer(value)

    @cython.cfunc
    def write_sets(self, members: list[dict[int, int]], solution: Solution) -> None:
        for index in range(len(members)):
            self.write(",{" if index > 0 else "{")
            for element, operand in members[index].items():
                if solution.value(operand):
                    if self.letters.back() != ord("{"):
                        self.letters.push_back(ord(","))
                    self.write_integer(element)
            self.write("}")

    @cython.cfunc
    def write_integer(self, value: i64) -> None:
        if value < 0:
            self.letters.push_back(ord("-"))
            value = -value
        if value >= 10:
            self.write_integer(value // 10)
        self.letters.push_back(ord("0") + value % 10)

    @cython.cfunc
    def write(self, ascii_text: str) -> None:
        for letter in ascii_text:
            self.letters.push_back(ord(letter))
