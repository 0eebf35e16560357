"""`hcsp smt`: the paper's example, the commands, the errors, and random formulas against Z3."""

import re
import subprocess

import pytest

from fzn_hcsp.tools.smt.script import Script
from support.commands import HCSP, PATIENCE, run
from support.generators import seeded

PAPER = """
(set-logic QF_CSP)
(declare-fun x_1 () Int) (declare-fun x_2 () Int) (declare-fun x_3 () Int)
(declare-fun x_4 () Int) (declare-fun x_5 () Int) (declare-fun x_6 () Int)
(assert (and
  (<= 1 x_1 9) (<= 1 x_2 9) (<= 1 x_3 9) (<= 1 x_4 9) (<= 1 x_5 9)
  (<= 1 x_6 9) (= (+ x_1 x_2) 13) (= (+ (* 2 x_3) x_4 x_5) 25)
  (or (<= (- x_2 x_4) 7) (>= (+ x_3 x_6) x_1))
  (alldiff x_1 x_2) (alldiff x_1 x_3 x_4 x_5) (alldiff x_2 x_4 x_6)
))
(check-sat)
(get-value (x_1)) (get-value (x_2)) (get-value (x_3))
(get-value (x_4)) (get-value (x_5)) (get-value (x_6))
(exit)
"""  # section 4.1 of Banković's paper on minimal obstacle sets
XY = "(declare-const x Int) (declare-const y Int) "


def responses(text, time_limit=None):
    said = []
    Script(said.append, lambda message: None, time_limit).run(text.splitlines(keepends=True))
    return said


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_the_papers_example(tmp_path, encoding):
    path = tmp_path / "example.smt2"
    path.write_text(PAPER, encoding, newline="\r\n")
    result = run(HCSP, "smt", path)
    verdict, *lines = result.stdout.splitlines()
    assert (result.returncode, result.stderr, verdict) == (0, "", "sat")
    a, b, c, d, e, f = (int(line.removeprefix(f"((x_{i} ")[:-2]) for i, line in enumerate(lines, 1))
    assert {a, b, c, d, e, f} <= set(range(1, 10))
    assert a + b == 13 and 2 * c + d + e == 25 and (b - d <= 7 or c + f >= a)
    assert a != b and len({a, c, d, e}) == 4 and len({b, d, f}) == 3


def test_a_dialogue_is_answered_command_by_command():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([HCSP, "smt", "-"], **pipes) as process:
        for command, answer in ("(check-sat)", "sat"), ("(assert false) (check-sat)", "unsat"):
            print(command, file=process.stdin, flush=True)
            assert process.stdout.readline() == f"{answer}\n"
        print("(assert 1)", file=process.stdin, flush=True)
        assert process.stdout.readline().startswith('(error "line 3: ')
        process.stdin.close()
        assert process.wait(PATIENCE) == 1


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        (
            "(assert (= x (- 3))) (check-sat) (get-value (x (< x y)))",
            ["((x (- 3)) ((< x y) true))"],
        ),
        ("(assert (= |x| -7)) (check-sat) (get-value ((div x 2)))", ["(((div x 2) (- 4)))"]),
        ("(assert (> x 5000000000000)) (assert (= y (* 2 x))) (check-sat)", ["sat"]),
        ("(assert (> x 5)) (assert (< x 3)) (check-sat)", ["unsat"]),
        ("(assert (or (= x 1) (= x 4))) (assert (= (* 2 y) (+ x x 1))) (check-sat)", ["unsat"]),
        ("(push 1) (assert false) (check-sat) (pop 1) (check-sat)", ["unsat", "sat"]),
        ("(push) (declare-const z Int) (pop) (declare-const z Bool) (check-sat)", ["sat"]),
        ("(assert (! (< 0 x 2) :named p)) (check-sat-assuming ((not p)))", ["unsat"]),
        ('(set-info :source |two\nlines|) (echo "a ""b""\n; c")', ['"a ""b""\n; c"']),
        ("(set-option :print-success true) (set-option :other 1)", ["success", "unsupported"]),
        ("(check-sat) (exit) (nonsense", ["sat"]),
        (
            "(assert (= x 2)) (check-sat) (get-model)",
            ["(\n  (define-fun x () Int 2)\n  (define-fun y () Int 0)\n)"],
        ),
        (
            "(define-fun f () Int x) (assert (= x 1)) (assert (let ((x 2) (y x)) (= f y 1)))"
            "(define-fun g ((a Int)) Int (+ a x)) (check-sat) (get-value ((let ((x 5)) (g x))))",
            ["(((let ((x 5)) (g x)) 6))"],
        ),
    ],
)
def test_commands(script, expected):
    assert responses(XY + script)[-len(expected) :] == expected


@pytest.mark.parametrize(
    "formula",
    [
        f"(> x {2**60})",
        f"(> x {2**70})",
        f"(and (> x {2**59}) (= y (* 4 x)))",
        f"(and (<= 1 x 2) (> (ite (= x 1) (* {2**60} 2 x) 0) y {2**60}))",
        f"(or (< x (- {2**61})) (> x {2**61}))",
        f"(and (or (> x {2**61}) (= y 1)) (or (< x {2**62}) (= y 1)) (= y 0))",
    ],
)
def test_a_solution_beyond_the_solvers_range_is_not_denied(formula):
    script = f"{XY} (assert {formula}) (check-sat) (get-info :reason-unknown)"
    assert responses(script) == ["unknown", "(:reason-unknown incomplete)"]


def test_a_time_limit_gives_unknown():
    assert responses(XY + "(assert (< x y)) (check-sat)", 0) == ["unknown"]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("(assert (< x z))", "unknown constant 'z'"),
        ("(assert (f x))", "unknown function 'f'"),
        ("(assert (+ x 1))", "expected a term of sort Bool, but '(+ x 1)' is Int"),
        ("(assert (< x 1.5))", "expected a term of sort Int or Bool, not '1.5'"),
        ("(assert (not true false))", "'not' takes 1 argument(s), not 2"),
        ("(assert (= (div x y) 1))", "the divisor of 'div' must be a constant other than 0"),
        ("(assert (forall ((z Int)) true))", "'forall' is not supported"),
        ("(declare-const x Bool)", "'x' is already declared"),
        ("(declare-const r Real)", "the sort 'Real' is not supported"),
        ("(declare-fun f (Int) Int)", "functions with arguments"),
        ("(define-fun f ((a Int)) Int (f a))", "unknown function 'f'"),
        ("(pop 1)", "cannot pop 1 of 0 levels"),
        ("(assert)", "wrong arguments"),
        ("()", "expected a symbol"),
        (")", "expected '(' to start a command"),
        ("(assert [)", "unexpected character '['"),
        ("(assert |a\\b|)", "a quoted symbol cannot hold a backslash"),
        ("stray words) ]", "expected '(' to start a command, not 'stray'"),
        ("(assert (as x Bool))", "expected a term of sort Bool, but 'x' is Int"),
        ("(assert (= 1 ((as + Bool) x y)))", "expected a term of sort Bool, but '((as + Bool)"),
        ("(assert (as (< x y) Bool))", "expected a symbol"),
        ("(assert (|let| ((z true)) z))", "unknown function '(z true)'"),
        ("(assert (= (select x 1) 1))", "unknown function 'select'"),
        ("(assert ((_ pble 1 2) true true))", "'pble' takes a bound and a weight for each"),
        ("(assert ((_ divisible 0) x))", "unknown function '(_ divisible 0)'"),
        ("(declare-const and Int)", "'and' is already declared"),
        ("(define-sort Int () Bool)", "the sort 'Int' is already defined"),
        ("(define-sort S (T T) T)", "two parameters have the same name"),
        ("(define-sort S (T) T) (declare-const z S)", "the sort 'S' takes 1 argument(s), not 0"),
        ("(define-sort S () Real) (declare-const z S)", "the sort 'Real' is not supported"),
        ("(push) (define-sort S () Int) (pop) (declare-const z S)", "the sort 'S' is not"),
    ],
)
def test_an_error_names_its_line_and_the_script_goes_on(command, cause):
    error, *rest = responses(f"{XY}\n{command}\n(get-info :error-behavior)")
    assert error.startswith(f'(error "line 2: {cause}') and error.endswith('")')
    assert rest == ["(:error-behavior continued-execution)"]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("(assert (< x", "the input ends before this command's closing ')'"),
        ('(echo "a', 'the input ends before the closing ""'),
    ],
)
def test_an_unfinished_command_is_an_error(command, cause):
    assert responses(f"{XY}\n{command}\n(check-sat)") == [f'(error "line 2: {cause}")']


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("(assert z) (check-sat) (assert false) (check-sat)", "error unknown unsat"),
        ("(assert [) (check-sat)", "error unknown"),
        ("(push) (assert z) (check-sat) (pop) (check-sat)", "error unknown sat"),
        ("(assert z) (push) (pop) (check-sat) (reset-assertions) (check-sat)", "error unknown sat"),
        ("(check-sat) (assert z) (get-model)", "sat error error"),
        ("(check-sat) (check-sat-assuming (z)) (get-model) (check-sat)", "sat error error sat"),
        ("(declare-const r Real) (check-sat)", "error sat"),
        ("(assert (and (! true :named p) z)) (declare-const p Int)", "error"),
        ("(declare-fun abs (Int) Int) (assert (< (abs x) 0)) (check-sat)", "error error unknown"),
        (
            "(define-fun-rec abs ((a Int)) Int a) (assert (< (abs x) 0)) (check-sat)",
            "unsupported error unknown",
        ),
        ("(frobnicate x) (declare-sort U 0) (check-sat)", "unsupported unsupported sat"),
        ("(set-logic FOO) (set-logic QF_BV) (check-sat)", "unsupported unsupported sat"),
        ("(set-logic ALL) (set-logic QF_AUFLIA) (set-logic QF_IDL) (check-sat)", "sat"),
    ],
)
def test_no_answer_rests_on_what_was_refused(script, expected):
    assert [line.split()[0].strip("(") for line in responses(XY + script)] == expected.split()


def test_unsupported_is_no_error(tmp_path):
    path = tmp_path / "script.smt2"
    path.write_text("(frobnicate)\n(check-sat)")
    result = run(HCSP, "smt", path)
    assert (result.returncode, result.stdout) == (0, "unsupported\nsat\n")
    assert result.stderr == "hcsp: line 1: the command 'frobnicate' is not supported\n"


# Each leaves -3 as the only value of x. Z3 reads them too, but for the last four.
WAYS_TO_SAY_IT = [
    "(define-sort I () Int) (declare-const z I) (assert (= x z (- 3)))",
    "(define-sort F (A B) B) (define-sort G (A) (F Bool A)) (define-fun z () (G Int) (- 3))"
    "(assert (= x z))",
    "(define-sort x () |Int|) (define-sort A (T) (Array x T)) (assert (= (as x x) (- 3)))",
    "(push) (define-sort S () Bool) (pop) (define-sort S () Int) (assert (= (as x S) (- 3)))",
    "(define-fun f ((a |Int|)) Int (+ a 3)) (assert (= ((as f Int) x) 0))",
    "(declare-const |let| Int) (declare-const |!| Int) (assert (= x |let| |!| (- 3)))",
    "(define-fun select ((a Int) (b Int)) Int (+ a b)) (assert (= (select x 3) 0))",
    "(declare-const abs Int) (assert (and (= abs 3 (abs x)) (< x 0)))",
    "(assert (and (< (- 5) x 0) (= (rem x (- 4)) (- 1))))",
    "(assert (implies (distinct x) (iff true (= x (if false 1 (- 3))))))",
    "(assert ((_ pbeq 5 2 3 4) (< x (- 2)) (> x (- 4)) (> x 0)))",
    "(assert ((_ at-least 2) (< x (- 2)) (> x (- 4))))",
    "(assert ((_ at-most 0) (< x (- 3)) (> x (- 3))))",
    "(assert (= x 1)) (reset-assertions) (assert (= x (- 3)))",
    "(define-fun |let| ((a Int)) Int (+ a 3)) (assert (= (|let| x) 0))",
    "(assert (and (< (- 5) x 0) ((_ divisible 3) x)))",
    "(reset-assertions) (declare-const x Int) (assert (= x (- 3)))",
    "(define-fun f ((a Int)) Int (abs a)) (define-fun abs ((a Int)) Int a)"
    "(assert (= (f x) 3 (- (abs x))))",
]


@pytest.mark.parametrize("script", WAYS_TO_SAY_IT)
def test_ways_to_say_one_thing(script):
    bounded = f"(declare-const x Int) {script} (assert (<= (- 9) x 9))"
    ask = f"{bounded} (check-sat) (get-value (x)) (assert (distinct x (- 3))) (check-sat)"
    assert responses(ask) == ["sat", "((x (- 3)))", "unsat"]


@pytest.mark.parametrize("script", WAYS_TO_SAY_IT[:-4])
def test_z3_reads_them_alike(script):
    z3 = pytest.importorskip("z3")
    ask = f"(declare-const x Int) {script} (check-sat) (assert (distinct x (- 3))) (check-sat)"
    context = z3.Context()
    assert z3.Z3_eval_smtlib2_string(context.ref(), ask).split() == ["sat", "unsat"]


def test_global_declarations_outlive_their_level():
    script = """(set-option :global-declarations true) (get-option :global-declarations)
        (push 2) (declare-const |a b| Bool) (get-info :assertion-stack-levels) (pop 2)
        (assert |a b|) (check-sat) (get-model)"""
    model = "(\n  (define-fun |a b| () Bool true)\n)"
    assert responses(script) == ["true", "(:assertion-stack-levels 2)", "sat", model]


def test_a_missing_model_is_an_error_that_the_script_survives():
    said = responses(f"{XY}(check-sat) (assert false)\n(get-value (x)) (check-sat)")
    assert said[::2] == ["sat", "unsat"]
    assert said[1].startswith('(error "line 2: there is no model')


def test_deep_and_shared_terms():
    doubled = "(let ((x (- (+ x x) x))) " * 1500 + "(= x 7)" + ")" * 1500
    assert responses(f"{XY} (assert {doubled}) (check-sat) (get-value (x))") == ["sat", "((x 7))"]


def test_a_value_of_thousands_of_digits_is_printed():
    factors = f" {10**99}" * 50
    said = responses(f"(define-const k Int (* -1{factors})) (check-sat) (get-value (k))")
    assert said == ["sat", f"((k (- 1{'0' * 4950})))"]


def test_a_remainder_keeps_repeated_squares_small():
    squares = "(let ((x (mod (* x x) 7))) " * 20 + "x" + ")" * 20
    script = f"{XY} (assert (= x 3)) (check-sat) (get-value ({squares}))"
    assert responses(script)[-1].endswith(f" {pow(3, 2**20, 7)}))")


def test_a_string_of_many_lines_with_quotes():
    text = '"' + 'a ""b""\n' * 50_000 + '"'
    assert responses(f"(echo {text}) (check-sat)") == [text, "sat"]


def random_term(rng, sort, depth):
    def terms(sort, least, most=3):
        return " ".join(random_term(rng, sort, depth - 1) for _ in range(rng.randint(least, most)))

    def numeral(value):
        return str(value) if value >= 0 else f"(- {-value})"

    if depth == 0 or rng.random() < 0.1:
        return rng.choice(["p", "q"] if sort == "Bool" else [*"xyz", numeral(rng.randint(-4, 4))])
    forms = [
        lambda: f"(ite {terms('Bool', 1, 1)} {terms(sort, 2, 2)})",
        lambda: f"(let ((x {terms('Int', 1, 1)}) (p {terms('Bool', 1, 1)})) {terms(sort, 1, 1)})",
    ]
    if sort == "Bool":
        forms += 2 * [
            lambda: f"(not {terms('Bool', 1, 1)})",
            lambda: f"({rng.choice('and or => xor = distinct'.split())} {terms('Bool', 2)})",
            lambda: f"({rng.choice('< <= > >= = distinct alldiff'.split())} {terms('Int', 2)})",
        ]
    else:
        constant = numeral(rng.choice([-3, -2, -1, 1, 2, 3]))
        forms += [
            lambda: f"({rng.choice('+-')} {terms('Int', 1)})",
            lambda: f"({rng.choice(['*', 'div', 'mod'])} {terms('Int', 1, 1)} {constant})",
            lambda: f"(abs {terms('Int', 1, 1)})",
            lambda: f"(gap {terms('Int', 2, 2)})",
        ]
    return rng.choice(forms)()


@pytest.mark.parametrize("is_bounded", [True, False])
def test_random_formulas_against_z3(is_bounded):
    z3 = pytest.importorskip("z3")

    def z3_verdict(text):
        solver = z3.SimpleSolver()
        solver.from_string(text.replace("alldiff", "distinct"))
        return str(solver.check())

    verdicts = set()
    for rng in seeded("smt", 120 if is_bounded else 30):
        text = XY + "(declare-const z Int) (declare-const p Bool) (declare-const q Bool)"
        text += "(define-fun gap ((a Int) (x Int)) Int (- a x y))"
        text += "(assert (and (<= (- 3) x 4) (or (= y 0) (< 1 y 5))))"
        text += "(assert (<= 0 z 1))" * is_bounded
        text += "".join(f"(assert {random_term(rng, 'Bool', 3)})" for _ in range(3))
        script = f"{text} (check-sat) (get-value (x y z p q))"
        verdict, values = responses(script, None if is_bounded else 0.3)
        verdicts.add(verdict)
        if verdict == "sat":
            equations = re.sub(r"\(([xyzpq]) ", r"(= \1 ", values[1:-1])
            assert z3_verdict(f"{text} (assert (and {equations}))") == "sat", text
        elif is_bounded or verdict == "unsat":
            assert verdict == z3_verdict(text), text
    assert verdicts >= ({"sat", "unsat"} if is_bounded else {"sat"})
