# The engine's records. Header only.

from fzn_hcsp.native cimport INFINITY, Address, i32, i64, u64, vector

# A signed variable: 2n is variable n, and 2n + 1 its negation, so `var ^ 1` negates.
# Variable 0 is the constant zero.
ctypedef i32 Var

# A signed 0/1 variable at its lowest value: 2n says "n is 0", 2n + 1 says "n is 1".
ctypedef i32 Guard

cdef enum:
    NONE = -1  # no index; as a trail position, "at the root"
    NEVER = 0x7FFFFFFF  # a position after all others
    ALWAYS = 0  # the guard that holds; `ALWAYS ^ 1` is the one that does not

cdef enum Source:  # of the changes that no propagator made
    DECISION = -1
    AXIOM = -2  # holds in every solution that is still wanted
    CLAUSE = -3  # `data` is the clause
    SKIP = -4  # a bound moved on over holes
    PATH = -5  # follows from all the decisions before it

cdef struct View:  # var + offset
    Var var
    i64 offset

# In a clause, "var is in lo..hi". As a fact, the opposite: those values are gone.
# A nogood is therefore its own clause.
cdef struct Range:
    Var var
    i64 lo
    i64 hi

cdef struct Literal:  # var is inside, or outside, lo..hi
    Var var
    bint inside
    i64 lo
    i64 hi

cdef struct Reason:
    i32 source  # a propagator's number, or a `Source`
    i32 data

cdef struct Change:  # `var` lost the values lo..hi
    i64 lo
    i64 hi
    Var var
    bint is_hole  # then `var` is even; otherwise its upper bound fell from hi to lo - 1
    i32 previous  # the change to the same bound before this one
    i32 level
    Reason reason

cdef struct History:  # the changes to one bound, where they are too many to walk
    Var var
    vector[i32] positions  # ascending; later ones may be missing

cdef struct Level:  # where it begins
    i32 saved
    i32 records

cdef struct Hole:
    i64 lo
    i64 hi
    i32 position  # of the change that made it

cdef struct Holes:  # of one variable: a bitset if it is narrow, else a list
    i64 base  # the value of bit 0
    vector[u64] bits
    vector[i32] positions  # of each bit's change; empty while all were made at the root
    vector[Hole] runs  # ascending and disjoint

cdef struct Narrow:  # a variable that was made with at most 64 values in its span
    i64 origin  # the least of them; INFINITY for any other variable
    u64 holes  # a copy of its bitset, within reach of one load
    bint fits_mask  # it had at most 32, so a literal on it fits in a word

cdef extern from *:
    const i64 RELEASED "(-0x7FFFFFFFFFFFFFFFLL)"  # in a trailed number whose owner is going away

cdef struct Saved:
    i64* place
    i64 value

cdef struct Subscription:
    Address propagator
    i64 tag

cdef struct Revisit:  # a subscription to be woken on backtracking below `level`, down to `floor`
    Subscription subscription
    i32 level
    i32 floor

cdef struct Queue:
    vector[Address] waiting
    i32 head

cdef struct Tally:  # of one class of propagators
    i64 runs
    i64 prunings
    i64 uses  # by conflict analysis

cdef struct WeightedBound:  # var >= lb, where var has this coefficient in a sum
    i64 lb
    i64 coefficient
    Var var

cdef struct Summand:  # coefficient * var, with coefficient > 0
    i64 coefficient
    Var var

cdef struct IntervalTerm:  # [low, high] is not within [a, b]: low <= high, and low < a or high > b
    View low
    View high
    i64 a
    i64 b

cdef enum Shape:
    LINEAR  # the summands add up to at most `limit`
    PARITY  # the summands, which are plain 0/1 variables, add up to `limit` modulo 2
    INTERVAL

cdef struct Term:  # a disjunct over several variables
    i32 shape
    vector[Summand] summands
    i64 limit
    IntervalTerm interval

cdef enum TermRole:  # between a change and a term of its reason
    NO_TERM
    PROPAGATED  # the term holds given the premises, and it made the change
    REFUTED  # the term was false, so its guard was made false


cdef inline void set_at_most(Term* term, View x, View y) noexcept:
    term.shape = LINEAR
    term.summands.clear()
    term.summands.push_back(Summand(1, x.var))
    term.summands.push_back(Summand(1, y.var ^ 1))
    term.limit = y.offset - x.offset


cdef inline View plain(Var var) noexcept:
    return View(var, 0)


cdef inline View negated(View x) noexcept:
    return View(x.var ^ 1, -x.offset)


cdef inline View shifted(View x, i64 offset) noexcept:
    return View(x.var, x.offset + offset)


cdef inline Range values_of(View x, i64 lo, i64 hi) noexcept:
    return Range(x.var, lo - x.offset, hi - x.offset)


cdef inline Range fact_of(Change* change) noexcept:
    """All that the change says: a new bound rules out everything above it."""
    return Range(change.var, change.lo, change.hi if change.is_hole else INFINITY)


cdef inline Range mirrored(Range values) noexcept:
    return Range(values.var ^ 1, -values.hi, -values.lo)


cdef inline Range unsigned_range(Range values) noexcept:
    return mirrored(values) if values.var & 1 else values


cdef inline Range seen_by(View x, Range values) noexcept:
    """The same values, as values of `x`, which is a view of the same variable."""
    if values.var != x.var:
        values = mirrored(values)
    return Range(x.var, values.lo + x.offset, values.hi + x.offset)


cdef inline Literal within(View x, i64 lo, i64 hi) noexcept:
    return Literal(x.var, True, lo - x.offset, hi - x.offset)


cdef inline Literal at_most(View x, i64 bound) noexcept:
    return Literal(x.var, True, -INFINITY, bound - x.offset)


cdef inline Literal at_least(View x, i64 bound) noexcept:
    return Literal(x.var, True, bound - x.offset, INFINITY)


cdef inline Literal equals(View x, i64 value) noexcept:
    return within(x, value, value)


cdef inline Literal opposite(Literal literal) noexcept:
    literal.inside = not literal.inside
    return literal


cdef inline Literal no_literal() noexcept:
    return Literal(NONE, True, 0, 0)


cdef inline Literal guard_literal(Guard guard) noexcept:
    return Literal(guard, True, -INFINITY, -(guard & 1))
