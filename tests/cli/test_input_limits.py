"""Past a limit of docs/reference/limits.md, a command refuses in one line and little memory."""

import gzip
import io
import resource
import sys

import pytest

from fzn_hcsp.formats import limits
from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from fzn_hcsp.formats.streams import lines_of
from fzn_hcsp.model.errors import InputError
from fzn_hcsp.proof.errors import InvalidProof
from fzn_hcsp.proof.files import check_files
from fzn_hcsp.tools.smt.script import Script
from support.commands import FZN_HCSP, HCSP, run, write_model

MEMORY_CAP = 150 << 20  # bytes of addresses
DEEP = "[" * 100_000
SQUARES = "(let ((x (* x x))) " * 40 + "x" + ")" * 40
TEN = "array [1..10] of var int: a; set of int: s = {1, 3, 5, 7, 9}; var set of 1..9: t;"

needs_a_cap = pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS")


def refusal(*command, status=1):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))

    result = run(*command, preexec_fn=cap)
    [line] = (result.stdout + result.stderr).splitlines()
    assert result.returncode == status, line
    return line


@needs_a_cap
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"var 0..{2**60 + 1}: x;", "within -2^60..2^60"),
        (f"solve :: a({DEEP}", "nest more than 100 deep"),
        (f'{{"solve": {DEEP}', "nest more than 100 deep"),
        ("array [1..10000001] of var int: a;", "limit of 10,000,000 variables"),
        ("array [1..11] of var set of 1..1000000: a;", "limit of 10,000,000 variables"),
        ("var set of 0..1000000: s; solve satisfy;", "limit is 1,000,000 possible elements"),
        (
            "set of int: s = 1..1000000; array [1..31] of set of int: a :: output_array([1..31])"
            f" = [{','.join('s' * 31)}]; solve satisfy;",
            "over 30,000,000 values",
        ),
    ],
    ids=["integer", "depth", "JSON's depth", "array", "array of sets", "set", "output"],
)
def test_a_short_model_that_asks_for_too_much(tmp_path, text, cause):
    assert cause in refusal(FZN_HCSP, write_model(tmp_path, text))


@needs_a_cap
def test_a_file_that_is_too_large(tmp_path):
    with open(tmp_path / "sparse", "wb") as file:
        file.truncate(limits.MAX_FILE)
    assert refusal(FZN_HCSP, tmp_path / "sparse").endswith("the limit is 2 GiB")


@needs_a_cap
@pytest.mark.parametrize(
    ("script", "cause"),
    [
        (f"(assert (= 1 {'9' * 101}))", "at most 100 digits"),
        (f"(assert (let ((x 3)) (= 1 {SQUARES})))", "could pass 2^65536"),
        (f"(declare-const x Int) (assert (= 1 {SQUARES}))", "could pass 2^65536"),
        ("(push 999999)" * 2, "at most 1,000,000 levels"),
    ],
    ids=["numeral", "constant", "product", "levels"],
)
def test_a_short_script_that_asks_for_too_much(tmp_path, script, cause):
    assert cause in refusal(HCSP, "smt", write_model(tmp_path, script))


@needs_a_cap
def test_running_out_of_memory_is_no_verdict(tmp_path):
    model = write_model(tmp_path, "solve satisfy;")
    assert refusal(HCSP, "check", model, "/dev/zero", status=2) == "hcsp: out of memory"
    assert refusal(HCSP, "smt", "/dev/zero") == "hcsp: out of memory"


# The other limits take seconds to reach, so they are lowered here.


@pytest.mark.parametrize(
    "item",
    [
        "array [1..10] of var int: b# :: output_array([1..10]) = a;",
        "var set of int: u# :: output_var = t;",
        "array [1..10] of var {-99, 0, 2, 4, 9#}: b# = a;",
        "var {1, 3, 5, 7, 9}: x#; var 2..9: y# = x#;",
    ],
    ids=["array", "set", "domain", "alias"],
)
def test_declarations_unfold_only_so_far(monkeypatch, item):
    text = TEN + "".join(item.replace("#", str(number)) for number in range(20))
    check_unfolding(monkeypatch, f"{text} solve satisfy;".encode())


@pytest.mark.parametrize("name", ["a", "s", "t"])
def test_annotations_unfold_only_so_far(monkeypatch, name):
    check_unfolding(monkeypatch, f"{TEN} solve :: no_cse({','.join(name * 20)}) satisfy;".encode())


def check_unfolding(monkeypatch, text):
    read_flatzinc(text, pytest.fail)
    monkeypatch.setattr(limits, "MAX_UNFOLDED", 100 - len(text))
    with pytest.raises(InputError, match="unfold to over"):
        read_flatzinc(text, pytest.fail)


def test_restated_constraints_take_only_so_many_arguments(monkeypatch):
    text = f"{TEN} constraint among(1, a, s); solve satisfy;".encode()
    read_flatzinc(text, pytest.fail)
    monkeypatch.setattr(limits, "MAX_OPERANDS", 100)
    with pytest.raises(InputError, match=r"over 2\^28 arguments"):
        read_flatzinc(text, pytest.fail)


def test_a_long_line_of_a_proof(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_PROOF_LINE", 1 << 20)
    (tmp_path / "proof").write_bytes(gzip.compress(b"\n" + b" " * (2 << 20), 1))
    with pytest.raises(InvalidProof, match="2, 'the line is longer"):
        check_files(str(write_model(tmp_path, "solve satisfy;")), tmp_path / "proof", pytest.fail)


def responses(text):
    said = []
    Script(said.append, pytest.fail, None).run(lines_of(io.BufferedReader(io.BytesIO(text))))
    return said


def test_a_long_line_of_a_script(monkeypatch):
    monkeypatch.setattr(limits, "MAX_SCRIPT_LINE", 12)
    verdict, error = responses(b"(check-sat)\n(check-sat) \n")
    assert verdict == "sat" and "line 2: the line is longer" in error


def test_functions_that_double_the_work(monkeypatch):
    monkeypatch.setattr(limits, "MAX_EXPANDED", 100)
    text = "(define-fun f0 ((a Int)) Int a)\n" + "".join(
        f"(define-fun f{n + 1} ((a Int)) Int (+ (f{n} (+ a 1)) (f{n} (+ a 2))))\n" for n in range(9)
    )
    error, *_ = responses(text.encode())
    assert "line 5: a call of a defined function may stand for at most 100 terms" in error
    many_calls = "".join(text.splitlines()[:2]) + f"(assert (< 0 (+ {'(f1 7)' * 50})))(check-sat)"
    assert responses(many_calls.encode()) == ["sat"]
