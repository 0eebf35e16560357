"""Whole proofs: good ones, each way to spoil one, and the command."""

import gzip
import subprocess
import sys

import pytest
from drcp_text import UNFINISHED, checker_of

from support.commands import HCSP, run, write_model

MODEL = """\
var 0..9: x;
var {2, 3, 7}: y;
var 0..9: z;
constraint int_lt(y, z);
constraint int_lin_le([2, -1], [z, x], 0);
solve minimize x;
"""
PROOF = """\
a 1 [y >= 2]
a 2 [z >= 3]
i 3 0 1 l:initial_domain
i 4 1 0 2 c:1 l:linear_bounds
n 5 -2 0 3 4
a 3 [x >= 6]
i 6 0 2 c:5 l:nogood
i 7 2 -3 0 c:2
n 8 -3 0 6 7
c 3
"""
CLAIM = "every solution has x >= 6"


def test_a_bound_is_proved():
    assert checker_of(MODEL)(PROOF) == CLAIM


def test_unsatisfiability_is_proved_only_of_the_model_that_has_no_solution():
    proof = PROOF.replace("n 8 -3 0", "n 8 0").replace("c 3", "c UNSAT")
    assert checker_of(MODEL.replace("0..9: x", "0..5: x"))(proof) == "the model is unsatisfiable"
    assert checker_of(MODEL)(proof) == "9: step 8: its atoms and hints lead to no conflict"


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("i 7 2 -3", "i 7 -3", "8: step 7: it does not follow from constraint 2 (line 5 of"),
        ("[x >= 6]", "[x >= 7]", "8: step 7: it does not follow from constraint 2"),
        ("[y >= 2]", "[y >= 3]", "3: step 3: it has no tag, and does not follow"),
        ("[y >= 2]", "[y != 2]", "3: step 3: it has no tag, and does not follow"),
        ("2 c:1", "2 c:2", "4: step 4: it does not follow from constraint 2"),
        ("2 c:1", "2", "4: step 4: it has no tag"),
        ("c:5", "c:4", "7: step 6: its tag 4 is neither a constraint nor an earlier nogood"),
        ("c:5", "c:8", "7: step 6: its tag 8 is neither"),
        ("i 6 0 2", "i 6 0 3", "7: step 6: it does not follow from nogood 5: [z <= 2] may fail"),
        ("n 5 -2 0 3 4\n", "", "6: step 6: its tag 5 is neither"),
        ("i 6 0 2 c:5 l:nogood\n", "", "8: step 8: its hint 6 is not an inference since"),
        ("0 6 7", "0 4 7", "9: step 8: its hint 4 is not an inference since"),
        ("0 6 7", "0 7", "9: step 8: its atoms and hints lead to no conflict"),
        ("n 8 -3 0", "n 8 0", "9: step 8: its atoms and hints lead to no conflict"),
        ("i 3 ", "i 2 ", "3: step 2: its id must exceed 2"),
        ("i 7 ", "i 6 ", "8: step 6: its id must exceed 6"),
        ("c 3\n", "", f"9: {UNFINISHED}"),
        ("c 3\n", "c 3\nc 3\n", "11: the proof goes on after its conclusion"),
        ("c 3", "c UNSAT", "10: the conclusion UNSAT needs an empty nogood"),
        ("c 3", "c 2", "10: the conclusion [z >= 3] is not about the objective"),
        ("c 3", "c -3", "10: the conclusion [x <= 5] is not a lower bound"),
        ("c 3", "a 4 [x >= 7]\nc 4", "11: no nogood excludes the opposite of [x >= 7]"),
        ("c 3", "c 9", "10: atom 9 is not defined"),
        ("a 3 ", "a 2 ", "6: atom 2 is defined twice"),
        ("a 3 ", "a -3 ", "6: an atom's id must be positive, not -3"),
        ("[x >=", "[w >=", "6: the model has no variable 'w'"),
        ("[x >=", "[x >", "6: expected one of >=, <=, ==, !=, inside, outside, found '>'"),
        (">= 6]", ">= 6", "6: expected ']', found the end of the line"),
        (">= 6]", f">= {2**64 + 6}]", "6: a number is too large"),
        ("n 8 -3 0 6 7", "n 8 -3", "9: expected an atom or 0, found the end of the line"),
        ("0 6 7", "0 6 7x", "9: expected a hint, found '7x'"),
        ("0 c:2", "0 c:2 more", "8: expected the end of the line, found 'more'"),
        ("n 5", "d 5", "5: expected 'a', 'i', 'n' or 'c', found 'd'"),
    ],
)
def test_a_spoiled_proof_is_rejected_at_its_first_bad_line(old, new, fault):
    assert PROOF.count(old) == 1
    assert checker_of(MODEL)(PROOF.replace(old, new)).startswith(fault)


def test_hints_may_be_out_of_order():
    assert checker_of(MODEL)(PROOF.replace("0 6 7", "0 7 6")) == CLAIM


def test_a_bound_must_suit_the_goal():
    assert "not an upper bound" in checker_of(MODEL.replace("minimize", "maximize"))(PROOF)
    assert "not about the objective" in checker_of(MODEL.replace("minimize x", "satisfy"))(PROOF)


def test_no_part_of_a_proof_is_a_proof():
    check = checker_of(MODEL)
    assert [size for size in range(len(PROOF)) if check(PROOF[:size]) == CLAIM] == [len(PROOF) - 1]


def test_blank_lines_carriage_returns_and_lines_longer_than_a_block():
    proof = PROOF.replace("i 7 2", "i 7" + " 2" * 400_000).replace("\n", " \r\n\n")
    assert checker_of(MODEL)(proof) == CLAIM


def test_atom_ids_may_be_many_and_sparse():
    atoms = "".join(f"a {code << 20} [z != {code}]\n" for code in range(1, 2000))
    assert checker_of(MODEL)(PROOF.replace("n 5", atoms + "n 5")) == CLAIM


def test_the_claim_says_how_unbounded_variables_were_read():
    claim = checker_of(MODEL.replace("0..9: z", "int: z"))(PROOF)
    assert claim == f"{CLAIM}, with unbounded variables kept within -2^60..2^60"


def test_an_empty_domain_needs_no_inference():
    check = checker_of("var 1..0: x;\nsolve satisfy;")
    assert check("n 1 0\nc UNSAT\n") == "the model is unsatisfiable"


def test_a_matching_may_move_every_variable():
    """The path is longer than the stack would allow a recursive search."""
    names = [f"x{index}" for index in range(100_000)]
    lines = [f"var {index}..{index + 1}: {name};" for index, name in enumerate(names)]
    lines += ["var -1..0: y;", f"constraint fzn_all_different_int([-1, {','.join(names)}, y]);"]
    check = checker_of("\n".join([*lines, "solve satisfy;"]))
    assert check("a 1 [x99999 <= 99999]\ni 2 0 -1 c:1\n") == f"2: {UNFINISHED}"


PACKED = gzip.compress(PROOF.encode())


@pytest.mark.parametrize(
    ("contents", "status", "start"),
    [
        (PROOF.encode(), 0, f"valid: {CLAIM}\n"),
        (PACKED, 0, f"valid: {CLAIM}\n"),
        (PACKED[:-6], 1, "invalid: proof: the gzip file is damaged"),
        (PROOF.replace("c:2", "c:1").encode(), 1, "invalid: proof:8: step 7: it does not follow"),
        (b"", 1, f"invalid: proof: {UNFINISHED}"),
        (b"\xff\x1b\x00", 1, "invalid: proof:1: expected"),
    ],
    ids=["plain", "gzip", "cut gzip", "wrong tag", "empty", "binary"],
)
def test_the_command(tmp_path, contents, status, start):
    (tmp_path / "proof").write_bytes(contents)
    result = run(HCSP, "check", write_model(tmp_path, MODEL), "proof", cwd=tmp_path)
    assert (result.returncode, result.stderr) == (status, "")
    assert result.stdout.startswith(start)


def test_a_file_that_cannot_be_read_gives_no_verdict(tmp_path):
    model = write_model(tmp_path, "var 0..1: x;\nconstraint nonsense(x);\nsolve satisfy;")
    for proof, place in ((tmp_path / "absent", "absent: cannot read"), (model, "model.fzn:2: ")):
        result = run(HCSP, "check", model, proof)
        assert (result.returncode, result.stdout) == (2, "")
        assert place in result.stderr


def test_the_checker_loads_none_of_the_solver():
    script = "import sys, fzn_hcsp.proof.files; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    packages = {name.split(".")[1] for name in modules if name.startswith("fzn_hcsp.")}
    assert packages == {"allocation", "formats", "model", "proof"}
