"""A mixed model as columns, rows and atoms. `translation` fills it."""

from math import inf, isfinite

from fzn_hcsp.floats.integer_writer import IntegerWriter
from fzn_hcsp.floats.precision import meant
from fzn_hcsp.floats.propagation.atoms import (
    CurveAtom,
    Enveloped,
    FloatAtom,
    Nonlinear,
    ProductAtom,
)
from fzn_hcsp.floats.propagation.curves import power_curve
from fzn_hcsp.floats.propagation.intervals import Interval
from fzn_hcsp.floats.propagation.rows import ALWAYS, FloatRow, Summands, row_of
from fzn_hcsp.floats.statement.integer_rows import IntegerRow, IntegerRows
from fzn_hcsp.model.builder import constant_in
from fzn_hcsp.model.errors import InputError
from fzn_hcsp.model.floats import FloatVariable, Term

EXACT = 2**53  # integers up to it are doubles
MAX_INTEGER_ENTRIES = 100_000  # in the LP; rows nearest to the floats come first


class MixedSystem:
    def __init__(self, writer: IntegerWriter) -> None:
        self.writer, self.integer_rows = writer, IntegerRows(writer)
        self.bounds: list[Interval] = []  # by column, as declared
        self.columns: dict[FloatVariable, int] = {}
        self.operands: dict[int, int] = {}  # of the integer columns
        self.linked: list[int] = []  # those of them that the floats depend on
        self.cost: int | None = None  # the bound to minimise; its column is the objective
        self.rows: list[FloatRow] = []
        self.has_all_integer_rows = False
        self.atoms: list[FloatAtom] = []
        self.nonlinear: list[Nonlinear] = []  # among them
        self.enveloped: list[Enveloped] = []  # those, and what only the LP needs
        self.monomials: dict[int, tuple[float, int, int]] = {}  # columns as `factor * x * y`
        self._integer_columns: dict[int, int] = {}
        self._constants: dict[float, int] = {}
        self._products: dict[tuple[int, int], int] = {}

    def cost_of(self, point: list[float]) -> float:
        return 0.0 if self.cost is None else (-1 if self.cost & 1 else 1) * point[self.cost >> 1]

    # Columns

    def new_column(self, lo: float = -inf, hi: float = inf) -> int:
        self.bounds.append((lo, hi))
        return len(self.bounds) - 1

    def integer(self, operand: int) -> int:
        name = self.integer_rows.name_of(operand)
        if name not in self._integer_columns:
            bounds = _as_doubles(self.integer_rows.range_of(name))
            self._integer_columns[name] = self.new_column(*bounds)
            self.operands[self._integer_columns[name]] = name
        return self._integer_columns[name]

    def column(self, term: Term) -> int:
        if isinstance(term, FloatVariable):
            return self.columns[term]
        if term not in self._constants:
            self._constants[term] = self.new_column(meant(term), meant(term))
        return self._constants[term]

    def monomial(self, x: int, y: int, result: int | None = None) -> int:
        """The column of a product. If it has none yet, it gets `result`, or else a new one."""
        key = min(x, y), max(x, y)
        if key not in self._products:
            result = self._products[key] = self.new_column() if result is None else result
            self.monomials[result] = (1.0, x, y)
            self.atoms.append(
                CurveAtom(power_curve(2.0), x, result) if x == y else ProductAtom(x, y, result)
            )
        return self._products[key]

    def fixed(self, column: int) -> float | None:
        lo, hi = self.bounds[column]
        return lo if lo == hi else None

    def guard(self, boolean: int, value: bool = True) -> int | None:
        """None if it cannot hold."""
        fixed = constant_in(boolean)
        if fixed is not None:
            return ALWAYS if bool(fixed) == value else None
        return 2 * self.integer(boolean) + (not value)

    # Rows

    def add_row(self, summands: Summands, lo: float, hi: float, guard: int | None = ALWAYS) -> None:
        if guard is not None and (lo > -inf or hi < inf):
            self.rows.append(self._row(summands, lo, hi, guard))

    def _row(self, summands: Summands, lo: float, hi: float, guard: int) -> FloatRow:
        row = row_of(summands, lo, hi, guard)
        if not all(map(isfinite, row.coefficients)):
            raise InputError(self.writer.line, "float out of range: a coefficient overflows")
        return row

    def add_strict(self, summands: Summands, limit: float, guard: int | None) -> None:
        if guard is not None:
            row = self._row(summands, -inf, limit, guard)
            steepest = max(map(abs, row.coefficients), default=1.0)
            row.strictness = max(min(steepest, 1.0), abs(limit) / 100)
            self.rows.append(row)

    def add_integer_rows(self) -> bool:
        """Those that are connected to the floats. False if there was no room for all."""
        name_of, rows = self.integer_rows.name_of, self.integer_rows.rows()
        uses: dict[int, list[int]] = {}
        for number, row in enumerate(rows):
            for operand in row.operands():
                uses.setdefault(name_of(operand), []).append(number)
        reached, taken, entries = list(self.operands.values()), set(), 0
        for operand in reached:
            for number in uses.pop(operand, ()):
                if number not in taken:
                    taken.add(number)
                    entries += len(rows[number].summands)
                    if entries > MAX_INTEGER_ENTRIES or not self.add_integer_row(rows[number]):
                        return False
                    reached += map(name_of, rows[number].operands())
        return True

    def add_integer_row(self, source: IntegerRow) -> bool:
        """False if doubles cannot hold it."""
        shift = sum(a * (constant_in(x) or 0) for a, x in source.summands)
        summands = [(a, x) for a, x in source.summands if constant_in(x) is None]
        ends = [source.lo - shift, source.hi - shift]
        if any(EXACT <= abs(size) < inf for size in (*ends, sum(abs(a) for a, _ in summands))):
            return False
        guard = self.guard(*source.condition)
        if guard is not None:
            columns = [(float(a), self.integer(x)) for a, x in summands]
            row = row_of(columns, float(ends[0]), float(ends[1]), guard)
            row.is_integer = True
            if row.columns:
                self.rows.append(row)
        return True


def _as_doubles(bounds: Interval) -> Interval:
    lo, hi = bounds
    return (
        float(min(lo, EXACT)) if lo > -EXACT else -inf,
        float(max(hi, -EXACT)) if hi < EXACT else inf,
    )
