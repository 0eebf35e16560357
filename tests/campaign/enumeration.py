"""The reference: all assignments that satisfy the constraints so far, filtered with NumPy."""

import numpy as np

MAX_ROWS = 1 << 21
MAX_BITS = 62


class TooLarge(Exception):
    """Enumeration would take too long."""


class Table:
    """A row is one integer, with a bit field for each variable's position in its domain."""

    def __init__(self):
        self.rows = np.zeros(1, np.int64)
        self.variables = {}  # by index, as are the fields
        self.fields = {}  # a shift and a mask
        self.bits = 0

    def __len__(self):
        return len(self.rows)

    def add(self, variable, first=0):
        """The first row stays first, and gives the variable the value at position `first`."""
        size = len(variable.domain)
        width = (size - 1).bit_length()
        if len(self) * size > MAX_ROWS or self.bits + width > MAX_BITS:
            raise TooLarge
        positions = (np.arange(size) + first) % size
        self.rows = ((positions << self.bits)[:, None] | self.rows).ravel()
        self.variables[variable.index] = variable
        self.fields[variable.index] = self.bits, (1 << width) - 1
        self.bits += width

    def keep(self, truths):
        self.rows = self.rows[truths]

    def head(self):
        """The table of the first row alone."""
        other = Table()
        vars(other).update(vars(self), rows=self.rows[:1])
        return other

    def first_value(self, index):
        return self.variables[index].domain[self._positions(index, int(self.rows[0]))]

    def tabulate(self, function, scope, dtype):
        """Its result in each row, from one call for each combination of the scope's values."""
        if len(scope) == 1:
            results = np.array(list(map(function, self.variables[scope[0]].domain)), dtype)
            return results[self._positions(scope[0], self.rows)]
        fields = sum(mask << shift for shift, mask in map(self.fields.get, scope))
        keys, places = np.unique(self.rows & fields, return_inverse=True)
        columns = [
            map(self.variables[index].domain.__getitem__, self._positions(index, keys).tolist())
            for index in scope
        ]
        results = list(map(function, *columns)) if scope else [function()]
        return np.array(results, dtype)[places]

    def _positions(self, index, rows):
        shift, mask = self.fields[index]
        return (rows >> shift) & mask


def table_of(variables, constraints):
    """A variable joins just before the first constraint on it, which keeps the table small."""
    table, waiting = Table(), {variable.index: variable for variable in variables}
    for constraint in constraints:
        for index in sorted(waiting.keys() & set(constraint.scope)):
            table.add(waiting.pop(index))
        table.keep(constraint.values(table))
    for variable in waiting.values():
        table.add(variable)
    return table
