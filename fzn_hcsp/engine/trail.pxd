cimport cython

from fzn_hcsp.engine.types cimport (
    NEVER,
    NONE,
    Change,
    Guard,
    History,
    Holes,
    Narrow,
    Range,
    Var,
    View,
    WeightedBound,
    values_of,
)
from fzn_hcsp.native cimport INFINITY, i32, i64, u64, vector

cdef enum:
    LONGEST_WALK = 16  # back along one bound's changes; any further, they are bisected


cdef class Trail:
    cdef vector[i64] upper
    cdef vector[i64] root_upper
    cdef vector[i32] latest
    cdef vector[i32] hole_index
    cdef vector[Holes] holes
    cdef vector[Narrow] narrow
    cdef vector[Change] changes
    cdef vector[i32] level_starts
    cdef vector[Range] premises
    cdef vector[WeightedBound] weighted
    cdef vector[History] histories
    cdef vector[i32] history_index

    cdef i32 sparse_hole_position(self, Holes* holes, i64 value) noexcept
    cdef i64 skip_holes(self, Var var, i64 value) noexcept
    cdef i64 next_gap(self, View x, i64 value) noexcept
    cdef i64 size(self, View x) noexcept
    cdef i64 skip_holes_at(self, Var var, i64 value, i32 at) noexcept
    cdef i32 bisect_since(self, Var var, i32 at) noexcept
    cdef i32 bisect_below(self, Var var, i64 value) noexcept
    cdef void cut_histories(self, i32 end) noexcept

    @cython.final
    cdef inline i32 level(self) noexcept:
        return self.level_starts.size()

    @cython.final
    cdef inline i64 ub(self, View x) noexcept:
        return self.upper[x.var] + x.offset

    @cython.final
    cdef inline i64 lb(self, View x) noexcept:
        return x.offset - self.upper[x.var ^ 1]

    @cython.final
    cdef inline i64 root_ub(self, View x) noexcept:
        return self.root_upper[x.var] + x.offset

    @cython.final
    cdef inline i64 root_lb(self, View x) noexcept:
        return x.offset - self.root_upper[x.var ^ 1]

    @cython.final
    cdef inline i64 width(self, Var var) noexcept:
        return self.upper[var] + self.upper[var ^ 1]

    @cython.final
    cdef inline bint is_fixed(self, View x) noexcept:
        return self.width(x.var) == 0

    @cython.final
    cdef inline bint holds(self, Guard guard) noexcept:
        return self.upper[guard] <= -(guard & 1)

    @cython.final
    cdef inline bint has_holes(self, Var var) noexcept:
        return self.hole_index[var >> 1] != NONE

    @cython.final
    cdef inline Holes* holes_of(self, Var var) noexcept:
        return &self.holes[self.hole_index[var >> 1]]

    @cython.final
    cdef inline bint was_hole(self, Var var, i64 value, i32 at) noexcept:
        """Whether a value within the root bounds was a hole before position `at`."""
        cdef Narrow* narrow = &self.narrow[var >> 1]
        value = -value if var & 1 else value
        if narrow.origin != INFINITY:
            if not narrow.holes >> (value - narrow.origin) & 1:
                return False
            if at == NEVER:
                return True
        elif not self.has_holes(var):
            return False
        cdef Holes* holes = self.holes_of(var)
        if holes.bits.empty():
            return self.sparse_hole_position(holes, value) < at
        value -= holes.base
        if not holes.bits[value >> 6] >> (value & 63) & 1:
            return False
        return at == NEVER or holes.positions.empty() or holes.positions[value] < at

    @cython.final
    cdef inline u64 mask_of(self, Var var) noexcept:
        """The values of a narrow variable, which is not negated, as bits from its origin."""
        cdef Narrow* narrow = &self.narrow[var >> 1]
        cdef u64 bounded = (2ULL << (self.upper[var] - narrow.origin)) - 1
        return bounded & ~0ULL << (-self.upper[var ^ 1] - narrow.origin) & ~narrow.holes

    @cython.final
    cdef inline bint has(self, View x, i64 value) noexcept:
        if value < self.lb(x) or value > self.ub(x):
            return False
        return not self.was_hole(x.var, value - x.offset, NEVER)

    @cython.final
    cdef inline i64 next_value(self, View x, i64 value) noexcept:
        """The least value of `x` from `value` up, or INFINITY."""
        if value > self.ub(x):
            return INFINITY
        if value <= self.lb(x):
            return self.lb(x)
        if not self.was_hole(x.var, value - x.offset, NEVER):
            return value
        return self.skip_holes(x.var, value - x.offset) + x.offset

    @cython.final
    cdef inline i64 ub_at(self, View x, i32 at) noexcept:
        """The bound as it was before the change at position `at`."""
        if at == 0:
            return self.root_ub(x)
        if self.latest[x.var] < at:
            return self.ub(x)
        return self.changes[self.first_since(x.var, at)].hi + x.offset

    @cython.final
    cdef inline i32 first_since(self, Var var, i32 at) noexcept:
        """The first change to the upper bound from position `at` on. There is one."""
        cdef i32 position = self.latest[var]
        for _ in range(LONGEST_WALK):
            if self.changes[position].previous < at:
                return position
            position = self.changes[position].previous
        return self.bisect_since(var, at)

    @cython.final
    cdef inline i32 last_before(self, Var var, i32 at) noexcept:
        """The last change to the upper bound before position `at`, or NONE."""
        if self.latest[var] < at:
            return self.latest[var]
        return self.changes[self.first_since(var, at)].previous

    @cython.final
    cdef inline i32 first_below(self, Var var, i64 value) noexcept:
        """The change that took the upper bound below `value`, which the root allows."""
        cdef i32 position = self.latest[var]
        for _ in range(LONGEST_WALK):
            if self.changes[position].hi >= value:
                return position
            position = self.changes[position].previous
        return self.bisect_below(var, value)

    @cython.final
    cdef inline i64 lb_at(self, View x, i32 at) noexcept:
        return -self.ub_at(View(x.var ^ 1, -x.offset), at)

    @cython.final
    cdef inline i64 next_value_at(self, View x, i64 value, i32 at) noexcept:
        value = max(value, self.lb_at(x, at))
        if value > self.ub_at(x, at):
            return INFINITY
        if not self.was_hole(x.var, value - x.offset, at):
            return value
        return self.skip_holes_at(x.var, value - x.offset, at) + x.offset

    @cython.final
    cdef inline bint had(self, View x, i64 value, i32 at) noexcept:
        if value < self.lb_at(x, at) or value > self.ub_at(x, at):
            return False
        return not self.was_hole(x.var, value - x.offset, at)

    @cython.final
    cdef inline bint was_fixed(self, View x, i32 at) noexcept:
        return self.is_fixed(x) and self.latest[x.var] < at and self.latest[x.var ^ 1] < at

    @cython.final
    cdef inline void because_not(self, View x, i64 lo, i64 hi) noexcept:
        self.premises.push_back(values_of(x, lo, hi))

    @cython.final
    cdef inline void because_ub(self, View x, i64 bound) noexcept:
        self.premises.push_back(Range(x.var, bound + 1 - x.offset, INFINITY))

    @cython.final
    cdef inline void because_lb(self, View x, i64 bound) noexcept:
        self.premises.push_back(Range(x.var ^ 1, x.offset - bound + 1, INFINITY))

    @cython.final
    cdef inline void because_fixed(self, View x) noexcept:
        self.because_lb(x, self.lb(x))
        self.because_ub(x, self.ub(x))

    @cython.final
    cdef inline void because_holds(self, Guard guard) noexcept:
        self.premises.push_back(Range(guard, 1 - (guard & 1), INFINITY))

    @cython.final
    cdef inline void because_lacks(self, View x, i64 value) noexcept:
        """Consecutive values make one premise."""
        value -= x.offset
        if not self.premises.empty() and self.premises.back().var == x.var:
            if self.premises.back().hi == value - 1:
                self.premises.back().hi = value
                return
        self.premises.push_back(Range(x.var, value, value))
