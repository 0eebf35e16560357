# The records that FlatZinc's reader and writer share. Header only.

from fzn_hcsp.model.types cimport Operand, Span
from fzn_hcsp.native cimport f64, i8, i32, i64, vector

ctypedef unsigned char Byte
ctypedef const unsigned char* Text  # the inside of a `bytes`, so a NUL follows its end

cdef enum Token:
    # The keywords, in the order of `scanner.KEYWORDS`.
    ARRAY, BOOL, CONSTRAINT, FALSE, FLOAT, INT, MAXIMIZE, MINIMIZE, OF, PREDICATE, SATISFY
    SET, SOLVE, TRUE, UNION, VAR
    NAME, INT_LITERAL, FLOAT_LITERAL, STRING_LITERAL
    OPEN_PAREN, CLOSE_PAREN, OPEN_BRACKET, CLOSE_BRACKET, OPEN_BRACE, CLOSE_BRACE
    COMMA, SEMICOLON, EQUALS, COLON, DOUBLE_COLON, DOUBLE_DOT
    STRAY  # a byte that starts no token
    END

cdef enum Kind:
    UNDECLARED
    ANY  # the elements of `[]`
    BOOLEAN, INTEGER, INTEGER_SET
    REAL, REAL_SET

cdef struct Type:
    i8 kind
    i8 is_array
    i8 is_var

cdef struct Value:  # what an expression stands for
    Type type
    i8 is_wide  # it has a constant beyond MAX_VALUE, which only a linear constraint may take
    Span span  # of an array or a constant set
    Operand operand  # of a Boolean or an integer; else its number in a list of `Expressions`
    f64 real  # of a float

cdef enum:
    MAX_ARITY = 6

cdef struct Builtin:
    i32 next_overload  # -1 if it is the last of its name
    i32 arity  # with the control
    Type[MAX_ARITY] parameters
    i8 relation
    i8 mode
    i8 has_control


cdef inline Value value_of(i32 kind) noexcept:
    """A constant scalar, to be filled in."""
    return Value(Type(kind, False, False), False, Span(0, 0), 0, 0.0)


cdef inline bint is_operand(i32 kind) noexcept:
    """Whether the model holds a value of this kind as one operand."""
    return kind < INTEGER_SET


cdef inline bint conforms(Type found, Type wanted) noexcept:
    return (
        (found.kind == wanted.kind or found.kind == ANY)
        and found.is_array == wanted.is_array
        and found.is_var <= wanted.is_var
    )


cdef inline bytes bytes_of(vector[Byte]& buffer, i64 start, i64 end):
    return (<char*>buffer.data())[start:end]
