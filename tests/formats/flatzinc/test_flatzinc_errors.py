"""Bad FlatZinc gets its line and a one-line cause."""

import time

import pytest

from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from fzn_hcsp.model.errors import InputError

PRELUDE = "var 1..3: x; var bool: p;\narray [1..2] of var int: xs = [x, x];\n"
TOO_BIG = 2**60 + 1


def refusal(text):
    with pytest.raises(InputError) as caught:
        read_flatzinc(text.encode("latin-1"), pytest.fail)
    assert caught.value.cause.isprintable()
    return caught.value


@pytest.mark.parametrize(
    ("item", "cause"),
    [
        ("constraint int_le(x, z);", "unknown name 'z'"),
        ("var int: z = z;", "unknown name 'z'"),
        ("var int: x;", "'x' is declared twice"),
        ("constraint nonsense(x);", "unknown constraint 'nonsense'"),
        ("constraint x(x);", "unknown constraint 'x'"),
        ("constraint int_times_reif(x, x, x, p);", "unknown constraint"),
        ("constraint int_le(x);", "int_le takes 2 arguments, not 1"),
        ("constraint bool_xor(p, p, p, p, p, p);", "bool_xor takes 2 or 3 arguments, not 6"),
        ("constraint int_le(x, p);", "argument 2 of int_le must be var int, not var bool"),
        ("constraint int_le_reif(x, x, 1);", "must be var bool, not int"),
        ("constraint int_le(xs, x);", "must be var int, not array of var int"),
        ("constraint int_le([], x);", "must be var int, not an empty array"),
        ("constraint int_le(x, 1.5);", "must be var int, not float"),
        ("constraint int_lin_le(xs, xs, 1);", "must be array of int, not array of var int"),
        ("constraint int_lin_le([1, 1], xs, x);", "must be int, not var int"),
        ("constraint int_lin_le([1], xs, 1);", "differ in length: 1 and 2"),
        ("constraint set_in(x, 3);", "must be var set of int, not int"),
        ("constraint set_in(x, [1]);", "must be var set of int, not array of int"),
        ("constraint array_bool_or([p, x]);", "cannot hold var int"),
        ("constraint array_bool_or([xs]);", "cannot hold an array"),
        ("int: k = x;", "the value of 'k' must be int, not var int"),
        ("var bool: q = 1;", "must be var bool, not int"),
        ("int: k;", "'k' needs a value"),
        ("array [1..2] of int: a;", "'a' needs a value"),
        ("array [1..2000000000] of var int: a;", "limit of 10,000,000 variables"),
        ("constraint int_le(xs[0], 1);", "an index of 'xs' must lie within 1..2"),
        ("constraint int_le(xs[3], 1);", "an index of 'xs' must lie within 1..2"),
        ("constraint int_le(x[1], 1);", "'x' is not an array"),
        ("constraint int_le(z[1], 1);", "unknown name 'z'"),
        ("constraint int_le(xs[x], 1);", "expected an integer, but found 'x'"),
        ("constraint gecode_nooverlap(z);", "'gecode_nooverlap', which is private to Gecode"),
        ("constraint fzn_diffn(xs, xs, xs, xs);", "`minizinc -c --solver hcsp-py model.mzn`"),
        ("constraint int_ge(x);", "int_ge takes 2 arguments, not 1"),
        ("constraint all_different_int(x);", "argument 1 of all_different_int must be array of"),
        ("constraint int_lin_ge([1], xs, 1);", "differ in length: 1 and 2"),
        ("constraint cumulative(xs, xs, [1], 1);", "arrays of cumulative differ in length"),
        ("constraint regular(xs, 2, 2, [1], 1, {1});", "a transition for each state and symbol"),
        ("constraint global_cardinality(xs, [1], xs);", "as many counts as values"),
        ("array [1..3] of int: a = [1];", "declared with 3 elements, but given 1"),
        ("array [0..1] of int: a = [1, 2];", "must be 1..n"),
        ("array [1..1, 1..1] of int: a = [1];", "must be 1..n"),
        ("var int: y :: output_array([1..1]);", "needs output_var"),
        ("array [1..2] of var int: a :: output_var = xs;", "needs output_array"),
        ("array [1..2] of var int: a :: output_array([1..3]) = xs;", "do not span 2 elements"),
        ("array [1..2] of var int: a :: output_array([]) = xs;", "array of index ranges"),
        ("array [1..2] of var int: a :: output_array(1..2) = xs;", "array of index ranges"),
        ("var float: f;", "this command cannot handle a model with floats"),
        ("var 0.0..1.0: f;", "this command cannot handle a model with floats"),
        ("constraint float_le(1.0, 2.0);", "this command cannot handle a model with floats"),
        ("solve minimize 1.5;", "this command cannot handle a model with floats"),
        ("var set of int: s;", "'s' needs a finite type"),
        ("var set of 0..1000000: s;", "limit is 1,000,000 possible elements"),
        ("var set of 0..1000000000000: s;", "limit of 10,000,000 variables"),
        ("var set of 1..2: s; constraint set_eq(s, 0..1000000);", "a set is too large"),
        ("var set of 1..2: s; set of int: t = s;", "must be set of int, not var set of int"),
        ("var set of 1..2: s; constraint int_le(s, 1);", "must be var int, not var set of int"),
        ("var set of 1..2: s; constraint among(1, xs, s);", "must be set of int, not var set"),
        ("var set of 1..2: s; solve minimize s;", "the objective must be var int"),
        (f"var 0..{TOO_BIG}: y;", "out of range"),
        (f"var {{{-TOO_BIG}, 0}}: y;", "out of range"),
        (f"var int: y = {TOO_BIG};", "out of range"),
        (f"constraint int_le(x, {2**64 + 1});", "out of range"),
        (f"constraint int_le(x, {TOO_BIG});", "out of range"),
        (f"constraint set_in(x, 0..{TOO_BIG});", "out of range"),
        (f"constraint int_lin_le([1], [{TOO_BIG}], 0);", "out of range"),
        (f"constraint int_lin_le([{-(2**62)}], [x], 0);", "out of range"),
        (f"solve maximize {TOO_BIG};", "out of range"),
        ("solve minimize xs;", "the objective must be var int"),
        ("solve :: int_search([z], smallest, indomain) satisfy;", "unknown name 'z'"),
        ("solve :: int_search(zs, smallest, indomain) satisfy;", "unknown name 'zs'"),
        pytest.param("var int: y :: mzn_a(" + "[" * 100_000, "nest more than", id="brackets"),
        pytest.param("solve :: " + "a(" * 100_000, "nest more than", id="calls"),
        ("var int y;", "syntax error: expected ':', but found 'y'"),
        ("var int: var;", "syntax error: expected a name, but found 'var'"),
        ("constraint int_le(x, x) solve", "expected '::' or ';', but found 'solve'"),
        ("constraint int_le(x, $);", "unexpected character '$'"),
        ("var int: \xe9;", "unexpected byte 0xE9"),
        ("\0", "unexpected byte 0x00"),
        ('var int: y :: mzn_path("open', "the string does not end on its line"),
        ("include", "expected a declaration, a constraint or the solve item"),
        ("solve satisfy; var", "expected the end of the file, but found 'var'"),
    ],
)
def test_bad_item(item, cause):
    error = refusal(f"{PRELUDE}{item}\n" + ("" if "solve" in item else "solve satisfy;"))
    assert cause in error.cause
    assert error.line == 3


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", 1, "without a solve item"),
        ("var int: x;\n\n% the end\n", 1, "without a solve item"),
        ("\nsolve satisfy\n", 2, "expected ';', but found the end of the file"),
        ("constraint int_le(1,\r\n% ,\r\n,", 3, "but found ','"),
    ],
)
def test_error_lines(text, line, cause):
    error = refusal(text)
    assert cause in error.cause
    assert error.line == line


def test_an_error_late_in_a_huge_item_is_worded_quickly():
    start = time.process_time()
    error = refusal("array [1..9] of int: a = [" + "123,\n" * 2_000_000 + "1 2];")
    assert time.process_time() - start < 8  # Lark alone would take several times as long
    assert error.line == 2_000_001
    assert error.cause.endswith("but found '2'")
